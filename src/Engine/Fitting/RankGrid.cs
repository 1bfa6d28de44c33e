using GridCV.Engine.Options;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Fitting;

/// <summary>The rank triples of a sweep that the data can bear.</summary>
internal static class RankGrid
{
    public const int MaxFeatures = 1024;

    /// <summary>A regression needs a failure for each term, one for the intercept and one for the scale.</summary>
    public static int MaxFeaturesFor(int failures, int degree) => Math.Min(MaxFeatures, (failures - 2) / degree);

    /// <param name="dataset">The data.</param>
    /// <param name="options">The ranks that were asked for.</param>
    /// <param name="failures">The fewest failures that any fit will have to learn from.</param>
    /// <param name="notices">Receives what was left out.</param>
    public static List<Ranks> Of(Dataset dataset, SweepOptions options, int failures, List<string> notices)
    {
        var maxFeatures = MaxFeaturesFor(failures, options.Fit.Degree);
        if (maxFeatures < 1)
        {
            throw new InputException(
                $"A fit needs at least {options.Fit.Degree + 2} failed assets, but one would have {failures}. "
                + AdviceFor(dataset, options));
        }

        List<int> Within(IReadOnlyList<int> ranks, OptionKey option, int size, string noun)
        {
            List<int> kept = [.. ranks.Where(rank => rank <= size).Distinct().Order()];
            if (kept.Count == 0)
            {
                throw new InputException(
                    $"Every rank in {option} is above the number of {noun}, which is {size}. Lower {option}.");
            }

            if (ranks.Any(rank => rank > size))
            {
                notices.Add($"Left out {option} above {size}, the number of {noun}.");
            }

            return kept;
        }

        var scaled = dataset.Channels is not null && options.Fit.Rules.CleansStreams;
        var rows = scaled ? ChannelScaling.Learn(dataset.Assets, dataset.Rows, options.Fit).Kept.Length : dataset.Rows;
        var p1 = Within(options.P1, SweepKey.P1, rows, dataset.Channels is null ? "rows" : "channels in use");
        var p2 = Within(options.P2, SweepKey.P2, dataset.Columns, "columns");
        var p3 = Within(options.P3, SweepKey.P3, dataset.Frames, "frames");
        List<Ranks> grid =
            [.. from a in p1 from b in p2 from c in p3 where a * b * c <= maxFeatures select new Ranks(a, b, c)];
        var dropped = (p1.Count * p2.Count * p3.Count) - grid.Count;
        var limit = $"{maxFeatures} features, the most that {failures} failed training assets can bear";
        if (grid.Count == 0)
        {
            throw new InputException(
                $"Every rank triple gives more than {limit}. Lower {SweepKey.P1}, {SweepKey.P2} or {SweepKey.P3}.");
        }

        if (dropped > 0)
        {
            notices.Add($"Left out {dropped} rank triples that give more than {limit}.");
        }

        return grid;
    }

    /// <summary>The triples of a grid for a view that makes one column of each frame.</summary>
    public static List<Ranks> ForColumn(IEnumerable<Ranks> grid, int size) =>
        [.. grid.Select(ranks => new Ranks(Math.Min(ranks.P1, size), 1, ranks.P3)).Distinct()];

    /// <summary>Every fold holds out its share of the failures, and some fold holds out at least one.</summary>
    private static string AdviceFor(Dataset dataset, SweepOptions options)
    {
        var failures = dataset.Assets.Count(asset => asset.Failed);
        var needed = options.Fit.Degree + 3;
        var remedy = failures < needed
            ? $"A sweep holds one out, so it needs {needed} and the data has {failures}. Add assets that have failed"
            : $"Add assets that have failed, or raise {SweepKey.Folds}";
        return remedy + (options.Fit.Degree > 1 ? $", or lower {SweepKey.Degree}." : ".");
    }
}
