using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>The training data of a hazard head. A row is one asset at one age.</summary>
/// <param name="Features">Rows x <paramref name="Width"/> floats, finite and on any scale.</param>
/// <param name="Width">The features of a row.</param>
/// <param name="TimeLeft">Each row's time to failure or to censoring. One past the last edge is censored there.</param>
/// <param name="Failed">Whether each row's time ended in a failure.</param>
/// <param name="Edges">The edges of the intervals of time left in which the hazard is constant, rising from 0.</param>
internal sealed record HazardRows(LaneBuffer Features, int Width, float[] TimeLeft, bool[] Failed, double[] Edges)
{
    public const int MaxIntervals = 32;

    /// <summary>Ages below this share of the usual stream's length are young.</summary>
    public const double YoungAge = 0.4;

    /// <summary>Where each row starts among the features. A subset of the rows needs no copy of them.</summary>
    public int[] Starts { get; init; } = [.. Enumerable.Range(0, TimeLeft.Length).Select(row => row * Width)];

    public int Count => TimeLeft.Length;

    public int Intervals => Edges.Length - 1;

    public ReadOnlySpan<float> Row(int index) => Features.Floats.Slice(Starts[index], Width);

    /// <summary>Some of the rows, in the same memory.</summary>
    public HazardRows Only(IReadOnlyList<int> rows) => this with
    {
        Starts = [.. rows.Select(row => Starts[row])],
        TimeLeft = [.. rows.Select(row => TimeLeft[row])],
        Failed = [.. rows.Select(row => Failed[row])],
    };
}
