using MathNet.Numerics.Statistics;

namespace GridCV.Engine.Numerics;

/// <summary>Sample quantiles, interpolated as NumPy and R do by default.</summary>
internal static class Quantiles
{
    public static double OfSorted(ReadOnlySpan<double> sorted, double probability)
    {
        var position = probability * (sorted.Length - 1);
        var below = (int)position;
        return below == position
            ? sorted[below]
            : sorted[below] + ((position - below) * (sorted[below + 1] - sorted[below]));
    }

    public static double Median(IEnumerable<double> values)
    {
        var all = values.ToArray();
        return Median(all.Length, rank => ArrayStatistics.OrderStatisticInplace(all, rank));
    }

    /// <summary>The median of the values of all the parts together.</summary>
    public static double Median(IEnumerable<float[]> parts)
    {
        var all = parts.SelectMany(part => part).ToArray();
        return Median(all.Length, rank => ArrayStatistics.OrderStatisticInplace(all, rank));
    }

    public static double InterquartileRange(ReadOnlySpan<double> sorted) =>
        OfSorted(sorted, 0.75) - OfSorted(sorted, 0.25);

    private static double Median(int count, Func<int, double> atRank)
    {
        var lower = atRank((count + 1) / 2);
        return count % 2 == 1 ? lower : lower + (0.5 * (atRank((count / 2) + 1) - lower));
    }
}
