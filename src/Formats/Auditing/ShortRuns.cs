using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using MathNet.Numerics.Distributions;

namespace GridCV.Formats.Auditing;

/// <summary>Finds a cluster of very short runs, as events that were entered twice or booked late make.</summary>
internal static class ShortRuns
{
    /// <summary>
    /// A short run lasts at most this share of a long one. Those up to the second share are its neighbours.
    /// </summary>
    private const double ShortShare = 0.15, NeighbourShare = 0.35;

    /// <summary>Real early failures may thin out as those of a Weibull law of this shape do.</summary>
    private const double EarlyShape = 0.7;

    private const double MaxChance = 0.001;

    /// <summary>Without a log, a life counts as very short only if it is over within so many frames.</summary>
    private const int MaxFrames = 3;

    public static IEnumerable<Caution> In(Fleet fleet, List<Asset> assets)
    {
        var ended = fleet.Runs is { } runs
            ? [.. fleet.Assets.Where((asset, i) =>
                asset.Life is not null && runs[i] is { AgeIsKnown: true, End: not RunEnd.EndOfData })]
            : assets.FindAll(asset => asset.Failed);
        if (LimitOf(ended.Select(asset => asset.Life!.Value)) is not { } limit
            || (fleet.Runs is null && limit > fleet.Timeline.TimeOf(MaxFrames)))
        {
            yield break;
        }

        var byLength = ended.ToLookup(asset => asset.Life <= limit);
        var usual = Quantiles.Median(byLength[false].Select(asset => asset.Life!.Value));
        yield return new Caution(
            $"{byLength[true].Count()} of {ended.Count} lives last {fleet.DescribeLength(limit)} or less, where the "
            + $"others last about {fleet.DescribeLength(usual)}.",
            $"They are {Words.Some(byLength[true].Select(asset => asset.Name))}. " + (fleet.Runs is null
                ? "Check that they are not repeated or mistyped records."
                : "One event may have been entered twice, or a failure and its repair on different days. "
                    + $"{ReadKeys.MergeWithin} {Words.Number(RoundedUp(limit))} makes them one."));
    }

    /// <summary>
    /// The length up to which some lengths cluster, with too few just above them for a smooth law. Null if none do.
    /// </summary>
    public static double? LimitOf(IEnumerable<double> lengths)
    {
        double[] sorted = [.. lengths.Order()];
        var usual = sorted.Length == 0 ? 0 : Quantiles.OfSorted(sorted, 0.9);
        var near = sorted.Count(length => length <= NeighbourShare * usual);
        double? limit = null;
        var lowest = MaxChance;
        for (var count = 3; count <= near && sorted[count - 1] <= ShortShare * usual; count++)
        {
            var expected = Math.Pow(sorted[count - 1] / (NeighbourShare * usual), EarlyShape);
            var chance = expected > 0 ? Binomial.CDF(1 - expected, near, near - count) : 0;
            if (sorted[count] > sorted[count - 1] && chance <= lowest && count >= Math.Min(0.9, 2.5 * expected) * near)
            {
                lowest = chance;
                limit = sorted[count - 1];
            }
        }

        return limit;
    }

    /// <summary>A length to two significant digits, and no less than it was.</summary>
    public static double RoundedUp(double length)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(length)) - 1);
        return double.Parse(Words.Number(Math.Ceiling((length / unit) - 1e-9) * unit), CultureInfo.InvariantCulture);
    }
}
