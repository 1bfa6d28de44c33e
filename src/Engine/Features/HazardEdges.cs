using GridCV.Engine.Heads;

namespace GridCV.Engine.Features;

/// <summary>Divides the time left into the intervals in which a head's hazard is constant.</summary>
internal static class HazardEdges
{
    private const int Intervals = HazardRows.MaxIntervals;

    /// <summary>
    /// The intervals of the time left. They hold more failures the further out they lie, so they are fine near zero.
    /// Each edge lies between two times that occur, so that lives in whole steps fall inside the intervals.
    /// </summary>
    public static double[] Of(List<float> timesLeft, List<bool> failed)
    {
        double[] sorted = [.. timesLeft.Where((_, row) => failed[row]).Select(time => (double)time).Order()];
        double[] distinct = [.. sorted.Distinct()];
        if (distinct.Length < 2)
        {
            throw new FitException("Too few frames come before a failure.");
        }

        double EdgeAbove(double time) => Array.BinarySearch(distinct, time) is var place && place + 1 < distinct.Length
            ? (time + distinct[place + 1]) / 2
            : time + ((time - distinct[place - 1]) / 2);
        var places =
            Enumerable.Range(1, Intervals).Select(k => Math.Pow((double)k / Intervals, 1.5) * (sorted.Length - 1));
        return [.. places.Select(place => EdgeAbove(sorted[(int)place])).Prepend(0).Distinct()];
    }
}
