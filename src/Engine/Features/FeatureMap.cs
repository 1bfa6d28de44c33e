using GridCV.Engine.Predicting;

namespace GridCV.Engine.Features;

/// <summary>
/// The features of one asset at one age, from that age and earlier ones alone: the age, how much was observed, the
/// attributes, the <see cref="Trends"/> of each series, and the way to a <see cref="FailureThreshold"/>.
/// </summary>
/// <param name="Signals">Gives the series.</param>
/// <param name="Attributes">Gives the attributes' features.</param>
/// <param name="UsualLength">The median length of a training stream, in frames.</param>
/// <param name="LastFrame">The highest frame number in training. An older asset counts as that old.</param>
internal sealed record FeatureMap(SignalMap Signals, AttributeMap Attributes, double UsualLength, int LastFrame)
{
    private const int AgeFeatures = 4;

    /// <summary>The <see cref="Trends"/> of a series, in the order in which they are written.</summary>
    private static readonly (FeatureKind Kind, int HalfLife)[] TrendKinds =
    [
        (FeatureKind.Start, 0), (FeatureKind.Mean, 0),
        (FeatureKind.Level, 0), (FeatureKind.Slope, 0),
        (FeatureKind.Level, 1), (FeatureKind.Slope, 1),
        (FeatureKind.Level, 2), (FeatureKind.Slope, 2),
        (FeatureKind.RecentMean, 0), (FeatureKind.RecentMean, 1), (FeatureKind.Newest, 0),
    ];

    /// <summary>Null if the fleet has none. Its features are then zero.</summary>
    public FailureThreshold? Threshold { get; init; }

    public int Width() => FirstOf(Signals.Width()) + FailureThreshold.Features;

    /// <summary>What each column of a row holds.</summary>
    /// <param name="constants">The series that are constant within each asset.</param>
    public HeadFeature[] Describe(IReadOnlyCollection<int> constants)
    {
        HeadFeature OfAsset(FeatureKind kind, int series = 0) => new(FeatureSource.Asset, series, kind);
        IEnumerable<HeadFeature> OfSeries(int series) => TrendKinds.Select(trend => series < Signals.Signals()
            ? new HeadFeature(FeatureSource.Signal, series, trend.Kind, trend.HalfLife)
            : new HeadFeature(
                constants.Contains(series) ? FeatureSource.Constant : FeatureSource.Channel,
                series - Signals.Signals(), trend.Kind, trend.HalfLife));
        return
        [
            OfAsset(FeatureKind.Age), OfAsset(FeatureKind.LogAge),
            OfAsset(FeatureKind.Observed), OfAsset(FeatureKind.Unwatched),
            .. Attributes.Columns.Select((_, i) => OfAsset(FeatureKind.Attribute, i)),
            .. Enumerable.Range(0, Signals.Width()).SelectMany(OfSeries),
            new(FeatureSource.Threshold, 0, FeatureKind.Distance),
            .. Enumerable.Range(0, Trends.Lines)
                .Select(line => new HeadFeature(FeatureSource.Threshold, 0, FeatureKind.TimeToReach, line)),
        ];
    }

    /// <summary>The <see cref="Trends"/> of one series within a row.</summary>
    public ReadOnlySpan<float> TrendsOf(ReadOnlySpan<float> row, int series) =>
        row.Slice(FirstOf(series), Trends.PerSeries);

    /// <summary>Writes the threshold's features into a row that has all the others.</summary>
    public void WriteThreshold(Span<float> row)
    {
        var features = row[^FailureThreshold.Features..];
        features.Clear();
        Threshold?.Write(TrendsOf(row, Threshold.Series), UsualLength, features);
    }

    /// <summary>Writes a row of features for each of some frames of a stream.</summary>
    /// <param name="series">From <see cref="SignalProjector"/>.</param>
    /// <param name="positions">The frames' positions in the stream, in rising order.</param>
    /// <param name="rows">Receives the rows, one after another.</param>
    public void Write(Asset series, ReadOnlySpan<int> positions, Span<float> rows)
    {
        var width = Width();
        var trends = new Trends(Signals.Width(), UsualLength);
        var numbers = series.FrameNumbers.Span;
        var attributes = new float[Attributes.Columns.Length];
        Attributes.Write(series, attributes);
        var added = 0;
        for (var i = 0; i < positions.Length; i++)
        {
            for (; added <= positions[i]; added++)
            {
                trends.Add(numbers[added], series.Frame(added));
            }

            var row = rows.Slice(i * width, width);
            var age = Math.Min(numbers[positions[i]], LastFrame) / UsualLength;
            row[0] = (float)age;
            row[1] = (float)Math.Log(age);
            row[2] = (float)Math.Round(trends.RecentShare, 4);
            row[3] = (float)trends.UnwatchedShare;
            attributes.CopyTo(row[AgeFeatures..]);
            trends.Write(series.Frame(positions[i]), row[FirstOf(0)..]);
            WriteThreshold(row);
        }
    }

    /// <summary>A row of features for each query.</summary>
    public float[] RowsOf(IReadOnlyList<Query> queries, Func<int, Asset> seriesOf)
    {
        var width = Width();
        var rows = new float[queries.Count * width];
        foreach (var stream in Enumerable.Range(0, queries.Count).GroupBy(i => queries[i].Stream))
        {
            var series = seriesOf(stream.Key);
            int[] indexes = [.. stream.OrderBy(i => queries[i].Frame)];
            var own = new float[indexes.Length * width];
            Write(series, Array.ConvertAll(indexes, i => series.CountUpTo(queries[i].Frame) - 1), own);
            for (var i = 0; i < indexes.Length; i++)
            {
                own.AsSpan(i * width, width).CopyTo(rows.AsSpan(indexes[i] * width));
            }
        }

        return rows;
    }

    private int FirstOf(int series) => AgeFeatures + Attributes.Columns.Length + (series * Trends.PerSeries);
}
