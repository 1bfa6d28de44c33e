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
    public const int MaxIntervals = 24;

    public int Count => TimeLeft.Length;

    public int Intervals => Edges.Length - 1;

    public ReadOnlySpan<float> Row(int index) => Features.Floats.Slice(index * Width, Width);
}
