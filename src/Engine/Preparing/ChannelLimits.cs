using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>What a channel's readings were like in training, and so which readings cannot be real.</summary>
/// <param name="Low">The lowest usual reading.</param>
/// <param name="High">The highest.</param>
/// <param name="IsContinuous">
/// Whether it changes in most rows. A counter or a state does not, and may leap at any time.
/// </param>
/// <param name="StuckAfter">So many equal readings in a row mean that the sensor is stuck; 0 if they never do.</param>
internal sealed record ChannelLimits(double Low, double High, bool IsContinuous, int StuckAfter)
{
    /// <summary>A reading is impossible when it lies this share of the usual range outside that range.</summary>
    private const double Margin = 0.5;

    /// <summary>Streams shorter than this do not show how long a channel may rest.</summary>
    private const int MinStuck = 8;

    /// <summary>What loggers write when they have no reading, besides zero.</summary>
    private static readonly double[] Codes =
        [-99, -99.9, -999, -999.9, -9999, -99999, -32768, 9999, 32767, 65535, 99999];

    /// <summary>For a channel that nothing is known about.</summary>
    public static ChannelLimits Unknown { get; } = new(-double.MaxValue / 4, double.MaxValue / 4, false, 0);

    public static bool IsCode(double value) => value == 0 || Array.IndexOf(Codes, value) >= 0;

    /// <summary>Learns the limits of every channel.</summary>
    public static ChannelLimits[] Learn(IReadOnlyList<Asset> assets, int channels, BuildContext context) =>
        context.Map(
            [.. Enumerable.Range(0, channels)],
            channel => Of([.. assets.Select(asset => Summary.Of(asset, channel, channels))]));

    /// <summary>A channel that is not continuous may leap anywhere, but not to a negative code.</summary>
    public (double Lowest, double Highest) Possible() => IsContinuous
        ? (Low - (Margin * (High - Low)), High + (Margin * (High - Low)))
        : (Low >= 0 ? Math.BitIncrement(-99) : double.NegativeInfinity, double.PositiveInfinity);

    public bool IsImpossible(double value) =>
        Possible() is var (lowest, highest) && (value < lowest || value > highest);

    /// <summary>Whether one reading may have drifted to the next. A dropout ends in a leap.</summary>
    public bool AreClose(double reading, double next) =>
        IsContinuous && Math.Abs(next - reading) < Margin * (High - Low);

    /// <summary>Whether a channel that never changed in training now reads something else, by more than 5%.</summary>
    public bool HasLeftItsConstant(double value) =>
        High - Low <= 1e-6 * Math.Abs(High) && Math.Abs(value - High) > 0.05 * Math.Abs(High);

    private static ChannelLimits Of(Summary[] all)
    {
        var seen = Array.FindAll(all, summary => summary.Low <= summary.High);
        var readings = all.Sum(summary => (long)summary.Readings);
        if (seen.Length == 0)
        {
            return readings > 0 && all.All(summary => summary.Zeros == summary.Readings)
                ? new(0, 0, false, 0)
                : Unknown;
        }

        // Up to one asset in twenty may hold a wild reading without moving the range.
        var isContinuous = all.Sum(summary => (long)summary.Changes) * 2 > readings;
        var trimmed = isContinuous ? seen.Length / 20 : 0;
        var low = seen.Select(summary => summary.Low).Order().ElementAt(trimmed);
        var high = seen.Select(summary => summary.High).OrderDescending().ElementAt(trimmed);

        // Zero is a real reading when it is common, as for a machine that is often off.
        var zeros = all.Sum(summary => (long)summary.Zeros);
        if (zeros > 0 && (!isContinuous || zeros * 20 > readings))
        {
            low = Math.Min(low, 0);
            high = Math.Max(high, 0);
        }

        var usualRest = all.Select(summary => summary.LongestRest).Order().ElementAt(all.Length * 4 / 5);
        var usualLength = Quantiles.Median(all.Select(summary => (double)summary.Readings));
        var canStick = isContinuous && usualLength >= MinStuck && 4 * usualRest < usualLength;
        return new ChannelLimits(low, high, isContinuous, canStick ? Math.Max(MinStuck, 3 * usualRest) : 0);
    }

    /// <summary>One channel of one asset. The range leaves out zeros and codes.</summary>
    private readonly record struct Summary(
        double Low, double High, int Readings, int Zeros, int Changes, int LongestRest)
    {
        public static Summary Of(Asset asset, int channel, int channels)
        {
            var values = asset.Values.Span;
            var low = double.PositiveInfinity;
            var high = double.NegativeInfinity;
            var previous = double.NaN;
            int readings = 0, zeros = 0, changes = 0, rest = 0, longestRest = 0;
            for (var i = channel; i < values.Length; i += channels)
            {
                var value = values[i];
                if (double.IsNaN(value))
                {
                    continue;
                }

                changes += readings > 0 && value != previous ? 1 : 0;
                rest = value == previous ? rest + 1 : 1;
                longestRest = Math.Max(longestRest, rest);
                previous = value;
                readings++;
                zeros += value == 0 ? 1 : 0;
                if ((value < low || value > high) && !IsCode(value))
                {
                    low = Math.Min(low, value);
                    high = Math.Max(high, value);
                }
            }

            return new Summary(low, high, readings, zeros, changes, longestRest);
        }
    }
}
