namespace GridCV.Engine.Predicting;

/// <summary>A few frame numbers that stand for the many at which streams are cut.</summary>
internal static class CommonAges
{
    /// <summary>The most landmark regressions that a cell of the grid fits.</summary>
    public const int InGrid = 8;

    /// <summary>About as many forecasts as this judge the risks of a sweep, whatever the size of the fleet.</summary>
    private const int RiskForecasts = 6000;

    /// <summary>
    /// The frame numbers at which risks are judged: quantiles of the fleet's scoring cuts. Every asset that reaches one
    /// is forecast there, so that the age of a forecast says nothing of the life that it is judged against.
    /// </summary>
    public static int[] ForRisks(IReadOnlyCollection<Cuts> scoring)
    {
        var frames = scoring.SelectMany(cuts => cuts.Counts.Select(count => cuts.Asset.FrameNumbers.Span[count - 1]));
        return Quantiles(frames, Math.Clamp(RiskForecasts / scoring.Count, 4, 128), offset: 0.5);
    }

    /// <summary>Moves each query back to the nearest of a few ages, unless its stream begins after that age.</summary>
    public static Query[] Share(IReadOnlyList<Query> queries, IReadOnlyList<Asset> streams)
    {
        if (queries.DistinctBy(query => query.Frame).Count() <= InGrid)
        {
            return [.. queries];
        }

        var ages = Quantiles(queries.Select(query => query.Frame), InGrid, offset: 0);
        return [.. queries.Select(query =>
        {
            var age = Array.FindLast(ages, age => age <= query.Frame);
            return age >= streams[query.Stream].FrameNumbers.Span[0] ? query with { Frame = age } : query;
        })];
    }

    private static int[] Quantiles(IEnumerable<int> frames, int count, double offset)
    {
        int[] sorted = [.. frames.Order()];
        return sorted.Length == 0
            ? []
            : [.. Enumerable.Range(0, count)
                .Select(i => sorted[(int)((i + offset) * sorted.Length / count)])
                .Distinct()];
    }
}
