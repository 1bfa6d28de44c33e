using GridCV.Engine.Numerics;

namespace GridCV.Engine;

/// <summary>A figure with its 90% interval.</summary>
/// <param name="Value">The figure.</param>
/// <param name="Lower">The start of the interval.</param>
/// <param name="Upper">Its end.</param>
public readonly record struct Estimate(double Value, double Lower, double Upper)
{
    private const double Tail = 0.05;

    /// <summary>A figure with the interval of some draws of it, widened if need be to hold the figure.</summary>
    internal static Estimate Of(double value, IEnumerable<double> draws)
    {
        double[] sorted = [.. draws.Order()];
        return new(
            value,
            Math.Min(value, Quantiles.OfSorted(sorted, Tail)),
            Math.Max(value, Quantiles.OfSorted(sorted, 1 - Tail)));
    }

    /// <summary>The mean of some simulated counts, with an interval of whole numbers.</summary>
    internal static Estimate OfCounts(IEnumerable<int> draws)
    {
        int[] sorted = [.. draws.Order()];
        var outside = (int)(Tail * sorted.Length);
        return new(sorted.Average(), sorted[outside], sorted[^(outside + 1)]);
    }
}
