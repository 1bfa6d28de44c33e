using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Options;

namespace GridCV.Formats.Messages;

/// <summary>Numbers, lists and names as they are written in messages, on the terminal and in reports.</summary>
internal static class Words
{
    private const string Absent = "-";

    /// <summary>A count with its noun: <c>1 frame</c>, <c>1200 frames</c>.</summary>
    public static string Count(long count, string noun) => $"{Number(count)} {Plural(count, noun)}";

    /// <summary>A count with its noun and thousands separators: <c>1,200 frames</c>.</summary>
    public static string GroupedCount(long count, string noun) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {Plural(count, noun)}";

    /// <summary>A number to twelve digits, which hides binary rounding errors.</summary>
    public static string Number(double value) => value.ToString("G12", CultureInfo.InvariantCulture);

    /// <summary>A number to three significant digits, or with all its whole digits if it has more.</summary>
    public static string Figure(double? value) => value switch
    {
        null => Absent,
        { } large when Math.Abs(large) is >= 100 and < 1e9 => large.ToString("N0", CultureInfo.InvariantCulture),
        { } number => number.ToString("G3", CultureInfo.InvariantCulture),
    };

    public static string Percent(double? fraction) => fraction is null ? Absent : $"{Figure(100 * fraction)}%";

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 9.95 => $"{time.TotalSeconds:F1} s",
        < 99.5 => $"{time.TotalSeconds:F0} s",
        < 6000 => $"{time.TotalMinutes:F0} min",
        _ => $"{time.TotalHours:F1} h",
    };

    public static string Shape(IReadOnlyList<int> shape) => shape.Count == 0 ? "1 x 1" : string.Join(" x ", shape);

    /// <summary>A candidate's settings. Ranks that each fit chooses for itself are left out.</summary>
    public static string Of(Candidate candidate) =>
        $"alpha {candidate.Alpha:0.##########}" +
        (candidate.Ranks == Ranks.ByVariance ? "" : $", ranks {candidate.Ranks}") +
        (candidate.View == View.Plain ? "" : $", {Of(candidate.View)}");

    public static string Of(View view) => view switch
    {
        View.Whitened => "whitened pixels",
        View.Sorted => "sorted values",
        View.AllChannels => "all channels",
        _ => "plain frames",
    };

    public static string Of(Metric metric) => metric switch
    {
        Metric.Rmse => "RMSE",
        Metric.LogLikelihood => "negative log-likelihood",
        _ => $"{Names.Of(metric)} error",
    };

    public static string Of(LifeLaw law) => law switch
    {
        LifeLaw.Loglogistic => "log-logistic",
        LifeLaw.Sev => "smallest-extreme-value",
        LifeLaw.Weibull => "Weibull",
        _ => Names.Of(law),
    };

    /// <summary>What to call a head, given its name.</summary>
    public static string OfHead(string name) => name switch
    {
        HeadNames.Landmark => "landmark regression",
        HeadNames.Age => "age alone",
        _ => Printable(name),
    };

    public static string OfSettings(IReadOnlyDictionary<string, double> settings) =>
        Printable(string.Join(", ", settings.Select(setting => $"{setting.Key} {setting.Value}")));

    /// <summary>
    /// A number with its unit, such as <c>1 day</c> or <c>24 hours</c>; without a unit, the number alone.
    /// </summary>
    public static string WithUnit(string number, string? pluralUnit) =>
        pluralUnit is null ? number : $"{number} {(number == "1" ? pluralUnit[..^1] : pluralUnit)}";

    public static string Capitalize(string text) => text is "" ? text : char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>The first few items, and how many more there are.</summary>
    public static string Some(IEnumerable<string> items, int shown = 5)
    {
        var all = items.ToList();
        var more = all.Count > shown ? $" and {all.Count - shown} more" : "";
        return Printable(string.Join(", ", all.Take(shown))) + more;
    }

    /// <summary>Text from a file, in quotes and short enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"\"{Printable(text.Length > 40 ? $"{text[..40]}..." : text.ToString())}\"";

    /// <summary>The text with spaces for its control characters, which a terminal would obey.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static string Plural(long count, string noun) => count == 1 ? noun : noun + "s";
}
