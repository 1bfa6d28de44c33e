using GridCV.Engine.Predicting;

namespace GridCV.Engine.Features;

/// <summary>
/// The features of one asset at one age, from that age and earlier ones alone: the age, how much was observed, the
/// attributes, and the <see cref="Trends"/> of each series.
/// </summary>
/// <param name="Signals">Gives the series.</param>
/// <param name="Attributes">Gives the attributes' features.</param>
/// <param name="UsualLength">The median length of a training stream, in frames.</param>
/// <param name="LastFrame">The highest frame number in training. An older asset counts as that old.</param>
internal sealed record FeatureMap(SignalMap Signals, AttributeMap Attributes, double UsualLength, int LastFrame)
{
    private const int AgeFeatures = 4;

    public int Width() => FirstOf(Signals.Width());

    /// <summary>The features that every head takes.</summary>
    public IEnumerable<int> Common() => Enumerable.Range(0, FirstOf(0));

    /// <summary>Some of the <see cref="Trends"/> of one series.</summary>
    public IEnumerable<int> Of(int series, IEnumerable<int> trends) => trends.Select(trend => FirstOf(series) + trend);

    /// <summary>Writes a row of features for each of some frames of a stream.</summary>
    /// <param name="series">From <see cref="SignalProjector"/>.</param>
    /// <param name="positions">The frames' positions in the stream, in rising order.</param>
    /// <param name="rows">Receives the rows, one after another.</param>
    public void Write(Asset series, ReadOnlySpan<int> positions, Span<float> rows)
    {
        var width = Width();
        var trends = new Trends(Signals.Width(), UsualLength);
        var numbers = series.FrameNumbers.Span;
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
            Attributes.Write(series, row[AgeFeatures..]);
            trends.Write(series.Frame(positions[i]), row[FirstOf(0)..]);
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
