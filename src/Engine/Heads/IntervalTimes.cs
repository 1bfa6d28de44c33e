namespace GridCV.Engine.Heads;

/// <summary>
/// The rows' times left, measured in intervals: 2.25 is a quarter of the way through the third interval. A row's
/// exposure in interval k is then its time less k, held within 0 and 1, and a hazard is a rate per interval.
/// </summary>
internal sealed class IntervalTimes
{
    /// <summary>Added to each interval's failures and exposure, so that every overall hazard is positive.</summary>
    private const double PriorCount = 0.5;

    public IntervalTimes(HazardRows rows)
    {
        ArgumentOutOfRangeException.ThrowIfZero(rows.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(rows.Intervals, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows.Intervals, HazardRows.MaxIntervals);
        ArgumentOutOfRangeException.ThrowIfLessThan(rows.Features.Floats.Length, (long)rows.Count * rows.Width);
        Times = new float[rows.Count];
        LastIntervals = new byte[rows.Count];
        Failed = new bool[rows.Count];

        var edges = rows.Edges;
        Span<double> buffer = stackalloc double[IntervalTotals.BufferLength];
        var totals = new IntervalTotals(buffer, rows.Intervals);
        for (var row = 0; row < rows.Count; row++)
        {
            // An interval includes its upper edge.
            double time = rows.TimeLeft[row];
            var found = edges.AsSpan().BinarySearch(time);
            var interval = Math.Clamp((found < 0 ? ~found : found) - 1, 0, rows.Intervals - 1);
            var fraction = Math.Clamp((time - edges[interval]) / (edges[interval + 1] - edges[interval]), 0, 1);
            Times[row] = (float)(interval + fraction);
            LastIntervals[row] = (byte)interval;
            Failed[row] = rows.Failed[row] && rows.TimeLeft[row] <= (float)edges[^1];
            totals.Add(interval, fraction, Failed[row], weight: 1);
        }

        totals.Close();
        OverallHazards = new float[rows.Intervals];
        for (var k = 0; k < rows.Intervals; k++)
        {
            OverallHazards[k] = (float)((totals.Failures[k] + PriorCount) / (totals.Exposures[k] + PriorCount));
        }
    }

    public float[] Times { get; }

    /// <summary>The interval in which each row's time ends.</summary>
    public byte[] LastIntervals { get; }

    /// <summary>Whether each row failed by the last edge.</summary>
    public bool[] Failed { get; }

    /// <summary>Each interval's failures over its exposure, in all rows together.</summary>
    public float[] OverallHazards { get; }
}
