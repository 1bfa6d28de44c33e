using GridCV.Reports.Markup;

namespace GridCV.Reports.Charts;

/// <summary>A labelled value on an axis.</summary>
internal sealed record AxisTick(double Value, string Label);

/// <summary>One side of a plot: its range, its ticks, and where a value falls.</summary>
internal sealed record Axis(string Title, double Min, double Max, IReadOnlyList<AxisTick> Ticks, bool IsLog = false)
{
    private const double WideRatio = 20;

    /// <summary>
    /// An axis that covers the values, widened to round numbers. Values that are not finite are ignored.
    /// </summary>
    public static Axis Linear(
        string title, IEnumerable<double> values, Func<double, string>? label = null, int steps = 5)
    {
        var (min, max) = Extent(values);
        var size = Math.Max(Math.Abs(min), Math.Abs(max));

        // A range that is empty, or only rounding noise, is opened up to one that has distinct labels.
        if (max - min <= 1e-6 * size)
        {
            (min, max) = size == 0 ? (0, 1) : (min - (0.05 * size), max + (0.05 * size));
        }

        var step = RoundStep((max - min) / steps);
        var first = Math.Floor((min / step) + 1e-9);
        var last = Math.Ceiling((max / step) - 1e-9);
        var ticks = new List<AxisTick>();
        for (var multiple = first; multiple <= last; multiple++)
        {
            ticks.Add(Tick(multiple * step, label));
        }

        return new(title, first * step, last * step, ticks);
    }

    /// <summary>
    /// A logarithmic axis when the values are positive and of very different sizes, else a linear one.
    /// </summary>
    public static Axis LinearOrLog(
        string title, IReadOnlyList<double> values, Func<double, string>? label = null, int steps = 5)
    {
        var (min, max) = Extent(values);
        if (min <= 0 || max / min < WideRatio)
        {
            return Linear(title, values, label, steps);
        }

        var first = (int)Math.Floor(Math.Log10(min));
        var last = (int)Math.Ceiling(Math.Log10(max));
        var stride = (last - first + steps - 1) / steps;
        var ticks = new List<AxisTick>();
        for (var power = first; power <= last; power += stride)
        {
            ticks.Add(Tick(Math.Pow(10, power), label));
        }

        return new($"{title} (log scale)", Math.Pow(10, first), Math.Pow(10, last), ticks, IsLog: true);
    }

    /// <summary>An axis with exactly this range, and the round numbers inside it as ticks.</summary>
    public static Axis Between(string title, double min, double max, int steps = 5)
    {
        var wide = Linear(title, [min, max], steps: steps);
        var inside = wide.Ticks.Where(tick => tick.Value >= min && tick.Value <= max).ToList();
        return inside.Count < 2 ? wide : new(title, min, max, inside);
    }

    public bool Covers(double value) => value >= Min && value <= Max;

    /// <summary>
    /// How far along the axis a value lies, from 0 to 100. A value beyond either end is put at that end.
    /// </summary>
    public double PercentAlong(double value)
    {
        var share = IsLog ? Math.Log(value / Min) / Math.Log(Max / Min) : (value - Min) / (Max - Min);
        return share > 0 ? 100 * Math.Min(share, 1) : 0;
    }

    private static AxisTick Tick(double value, Func<double, string>? label) =>
        new(value, (label ?? ReportText.Compact)(value));

    /// <summary>The smallest of 1, 2, 5, 10... times a power of ten that is at least this long.</summary>
    private static double RoundStep(double minLength)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10(minLength)));
        return unit * (minLength / unit) switch { < 1.001 => 1, < 2.001 => 2, < 5.001 => 5, _ => 10 };
    }

    private static (double Min, double Max) Extent(IEnumerable<double> values)
    {
        const double Huge = 1e100;
        var min = Huge;
        var max = -Huge;
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                // Keeps differences and ratios of the ends clear of overflow.
                var bounded = Math.Abs(value) < 1 / Huge ? 0 : Math.Clamp(value, -Huge, Huge);
                min = Math.Min(min, bounded);
                max = Math.Max(max, bounded);
            }
        }

        return min <= max ? (min, max) : (0, 0);
    }
}
