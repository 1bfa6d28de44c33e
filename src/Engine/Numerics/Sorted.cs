namespace GridCV.Engine.Numerics;

/// <summary>Searches in arrays that are in ascending order.</summary>
internal static class Sorted
{
    /// <summary>The lower bound of a binary search: how many of the values lie below a limit.</summary>
    public static int CountBelow(double[] sorted, double limit)
    {
        var low = 0;
        for (var high = sorted.Length; low < high;)
        {
            var middle = (low + high) / 2;
            if (sorted[middle] < limit)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
