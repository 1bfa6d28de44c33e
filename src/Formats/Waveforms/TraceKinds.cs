using System.Globalization;
using System.Numerics.Tensors;
using System.Text.RegularExpressions;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Waveforms;

/// <summary>
/// Tells a snapshot's sensors from its clocks and indexes, and a waveform from other rows of numbers.
/// </summary>
internal static partial class TraceKinds
{
    /// <summary>Times of no stated unit are seconds only if that makes at least this many samples a second.</summary>
    private const double MinRateWithoutUnit = 100;

    private static readonly string[] ClockNames =
    [
        .. ColumnNames.Time, .. ColumnNames.TimeFallback, .. ColumnNames.RowKey,
        "h", "m", "s", "min", "minute", "sec", "second", "ms", "us", "millisecond", "microsecond", "sample", "snapshot",
    ];

    public static bool NamesAClock(string name) => ColumnNames.Is(name, ClockNames);

    /// <summary>
    /// The positions of the sensors. A clock rises, apart from starting again now and then. Its hours and minutes stand
    /// still, and are known by their names, or without names as whole numbers ahead of the sensors.
    /// </summary>
    public static List<int> Sensors(Snapshot snapshot)
    {
        List<int> sensors = [];
        foreach (var (position, (name, values)) in snapshot.Traces.Index())
        {
            var (rises, falls) = Steps(values);
            var isClock = rises + falls > 2 + (values.Length / 100)
                ? rises >= 10 * falls
                : name is null ? sensors.Count == 0 && values.Where(double.IsFinite).All(double.IsInteger)
                : NamesAClock(name);
            if (!isClock)
            {
                sensors.Add(position);
            }
        }

        return sensors;
    }

    /// <summary>The sample rate, to four digits, if these are evenly spaced times. Null for an index.</summary>
    public static double? RateOf(Trace trace)
    {
        var steps = Array.FindAll(Sequences.Gaps(trace.Values), step => step >= 0);
        if (steps.Length < Math.Max(2, 0.99 * (trace.Values.Length - 1)))
        {
            return null;
        }

        var step = steps.Average();
        double? unit = Unit().Match(trace.Name ?? "").Groups[1].Value.ToLowerInvariant() switch
        {
            "s" or "sec" or "secs" or "seconds" => 1,
            "ms" or "msec" or "milliseconds" => 1e-3,
            "us" or "µs" or "μs" or "usec" or "microseconds" => 1e-6,
            "ns" or "nanoseconds" => 1e-9,
            _ => step * MinRateWithoutUnit <= 1.001 && (trace.Name is null || NamesAClock(trace.Name)) ? 1 : null,
        };
        var rate = 1 / (step * unit);
        return rate is > 0 and < double.PositiveInfinity && steps.Min() > 0 && steps.Max() < 2.5 * step
            ? double.Parse(rate.Value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;
    }

    /// <summary>
    /// True for values that swing evenly about one level from start to end. A spectrum is lopsided, and the level of a
    /// profile or of a row of an image changes along it.
    /// </summary>
    public static bool Oscillates(double[] trace)
    {
        const int Stretches = 8, MinCrossings = 16;
        var values = Array.FindAll(trace, double.IsFinite);
        if (values.Length < Snapshot.MinSamples)
        {
            return false;
        }

        TensorPrimitives.Subtract(values, values.Average(), values);
        var ofLevels = values.Chunk((values.Length / Stretches) + 1).Average(part => Math.Pow(part.Average(), 2));
        return ofLevels < 0.1 * values.Average(value => value * value) && HasBothSigns(values)
            && values.Zip(values.Skip(1)).Count(pair => pair.First < 0 != pair.Second < 0) >= MinCrossings;
    }

    /// <summary>True for values about zero, as most sensors of vibration, sound and current give.</summary>
    public static bool HasBothSigns(double[] values) =>
        Math.Min(values.Count(value => value < 0), values.Count(value => value > 0)) > values.Length / 5;

    private static (int Rises, int Falls) Steps(double[] values)
    {
        var rises = 0;
        var falls = 0;
        for (var i = 1; i < values.Length; i++)
        {
            rises += values[i] > values[i - 1] ? 1 : 0;
            falls += values[i] < values[i - 1] ? 1 : 0;
        }

        return (rises, falls);
    }

    /// <summary>The last word of a header.</summary>
    [GeneratedRegex(@"(\p{L}+)[\])]?$", RegexOptions.RightToLeft)]
    private static partial Regex Unit();
}
