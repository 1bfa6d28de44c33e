using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Reports.Markup;

/// <summary>Formats numbers and terms for the reports.</summary>
internal static class ReportText
{
    public const string Absent = "–";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>
    /// To so many significant digits, keeping all whole digits, and with an exponent only at the extremes.
    /// </summary>
    public static string Number(double? number, int digits = 3)
    {
        if (number is not { } value || !double.IsFinite(value))
        {
            return Absent;
        }

        // Nudged up, so that 9.996 counts as the 10.0 that it rounds to.
        var size = Math.Abs(value) * (1 + (0.5 * Math.Pow(10, -digits)));
        return size switch
        {
            0 => "0",
            < 1e-5 or >= 1e9 => value.ToString("0.##e0", Invariant),
            _ => value.ToString("N" + Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(size)), 0, 15), Invariant),
        };
    }

    /// <summary>
    /// An age or a life, which is often a whole number: to four significant digits, without trailing zeros.
    /// </summary>
    public static string Time(double value) => Number(value, 4) switch
    {
        var text when text.Contains('.') && !text.Contains('e') => text.TrimEnd('0').TrimEnd('.'),
        var text => text,
    };

    /// <summary>
    /// The value with as many decimals as two significant digits of the size need, so that columns line up.
    /// </summary>
    public static string WithDecimalsFor(double value, double size) => size >= 1e-5 && Math.Abs(value) < 1e9
        ? value.ToString("N" + Math.Max(0, 1 - (int)Math.Floor(Math.Log10(size))), Invariant)
        : Number(value);

    /// <summary>
    /// A number that someone chose, such as an alpha: in full, without the noise of binary fractions.
    /// </summary>
    public static string Exact(double value) => Math.Abs(value) switch
    {
        < 1e9 when double.IsInteger(value) => Count((int)value),
        >= 1e-5 and < 1e9 => value.ToString("#,0.############", Invariant),
        _ => value.ToString("0.######e0", Invariant),
    };

    /// <summary>A tick's label, short enough for a phone.</summary>
    public static string Compact(double value) => Math.Abs(value) switch
    {
        >= 1e12 or (> 0 and < 1e-4) => value.ToString("0.###e0", Invariant),
        >= 1e9 => Exact(value / 1e9) + "G",
        >= 1e6 => Exact(value / 1e6) + "M",
        >= 1e4 => Exact(value / 1e3) + "k",
        _ => Exact(value),
    };

    public static string Percent(double? fraction, int digits = 2) =>
        fraction is { } value && double.IsFinite(value) ? Number(100 * value, digits) + "%" : Absent;

    public static string ExactPercent(double fraction) => Compact(100 * fraction) + "%";

    public static string Count(int count) => count.ToString("N0", Invariant);

    public static string Count(int count, string noun) => Words.GroupedCount(count, noun);

    /// <summary>A cross-validation score: errors as percentages, the others as they are.</summary>
    public static string Score(double? score, Metric metric, int digits = 3) =>
        metric.IsRelative() ? Percent(score, digits) : Number(score, digits);

    public static Func<double, string> ScoreTick(Metric metric) => metric.IsRelative() ? ExactPercent : Compact;

    public static bool IsRelative(this Metric metric) => metric is Metric.Mean or Metric.Median;

    /// <summary>The metric's name, for the start of a sentence or a heading.</summary>
    public static string Describe(Metric metric) => Words.Capitalize(Words.Of(metric));

    /// <summary>The flags under the names that <c>predict</c> gives them.</summary>
    public static string Describe(Warnings flags) => flags.ToString().ToLowerInvariant();

    public static string Describe(Candidate candidate) =>
        $"ranks {candidate.Ranks}, alpha {Exact(candidate.Alpha)}, {Words.Of(candidate.Law)} lives"
        + (candidate.View == View.Plain ? "" : $", from {Words.Of(candidate.View)}");

    /// <summary>Items as in a sentence. A long list keeps only its ends.</summary>
    public static string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [] => Absent,
        [var only] => only,
        { Length: > 8 } all => $"{all[0]}, {all[1]} … {all[^1]} ({Count(all.Length, "value")})",
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };

    public static string WithUnit(string number, string? unit) => Words.WithUnit(number, unit);

    /// <summary>The title of a column or an axis of times.</summary>
    public static string Heading(string title, string? unit) => unit is null ? title : $"{title} ({unit})";

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)] + "…";
}
