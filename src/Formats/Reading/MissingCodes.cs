using System.Globalization;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Reading;

/// <summary>Points out numbers such as -999 that look like a code for a missing reading.</summary>
internal static class MissingCodes
{
    /// <summary>The values of an image's stream that are looked at, so that large fleets are read no slower.</summary>
    private const int PixelsPerAsset = 1 << 12;

    private static readonly double[] Usual =
    [
        -1, -9, -99, -999, -9999, -99_999, -999_999, 99, 999, 9999, 99_999, 999_999, -99.9, -999.9, 999.9, -9999.9,
        -999.25,
        -32_768, -32_767, 32_767, 65_535, int.MinValue, int.MaxValue, uint.MaxValue, -1e30, 1e30, 1e20, 9.9e37,
        float.MinValue, float.MaxValue,
    ];

    public static void Note(Fleet fleet, ReadContext context)
    {
        var channels = fleet.Channels?.Count ?? 1;
        var found = new List<(double Code, string Channel)>();
        for (var channel = 0; channel < channels; channel++)
        {
            var all = RangeOf(fleet, channel, double.NaN);
            foreach (var code in new[] { all.Min, all.Max }.Where(IsUsual))
            {
                // A code lies further from the other values than those lie from each other.
                var (min, max) = RangeOf(fleet, channel, code);
                if (max > min && Math.Max(min - code, code - max) > 2 * (max - min))
                {
                    found.Add((code, fleet.Channels?[channel] ?? "the frames"));
                }
            }
        }

        foreach (var code in found.GroupBy(entry => entry.Code, entry => entry.Channel))
        {
            var number = code.Key.ToString(CultureInfo.InvariantCulture);
            context.Notices.Add(
                $"{number} in {Words.Some(code)} lies far from the other values, and looks like a code for a missing " +
                $"reading. If it is one, give {ReadKeys.MissingValues}={number}.");
        }
    }

    private static bool IsUsual(double value) => Array.Exists(Usual, code => code == value || (float)code == value);

    private static (double Min, double Max) RangeOf(Fleet fleet, int channel, double except)
    {
        var min = double.PositiveInfinity;
        var max = double.NegativeInfinity;
        foreach (var asset in fleet.Assets)
        {
            // An odd step visits every column of an image in turn.
            var values = asset.Values.Span;
            var step = fleet.Channels?.Count ?? ((values.Length / PixelsPerAsset) | 1);
            for (var i = channel; i < values.Length; i += step)
            {
                if (values[i] != except && !double.IsNaN(values[i]))
                {
                    min = double.MinNative(min, values[i]);
                    max = double.MaxNative(max, values[i]);
                }
            }
        }

        return (min, max);
    }
}
