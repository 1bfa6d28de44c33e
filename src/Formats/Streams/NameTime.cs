using System.Globalization;
using System.Text.RegularExpressions;

namespace GridCV.Formats.Streams;

/// <summary>The ways in which a time is written in a name.</summary>
internal enum NameTimeKind
{
    /// <summary>2024-01-31, perhaps with a time of day.</summary>
    YearFirst,

    /// <summary>31.01.2024 or 01-31-2024, perhaps with a time of day.</summary>
    YearLast,

    /// <summary>Seconds or milliseconds since 1970.</summary>
    Unix,

    /// <summary>10-30-15, with no date.</summary>
    TimeOfDay,

    /// <summary>A number with a unit, such as 90s or 2.5h.</summary>
    Elapsed,
}

/// <summary>A time in the name of a frame.</summary>
/// <param name="Kind">How it is written.</param>
/// <param name="Match">Where it stands.</param>
internal sealed partial record NameTime(NameTimeKind Kind, Match Match)
{
    private const double Day = 86_400;

    /// <summary>A time of day after a date. Four digits alone there are a count, not hours and minutes.</summary>
    private const string AfterDate =
        "([-_ T]?(?<h>[0-2][0-9])((?<m>[0-5][0-9])(?<s>[0-5][0-9])|[-_.:h](?<m>[0-5][0-9])([-_.:m](?<s>[0-5][0-9]))?))?"
            + "(?![0-9])";

    /// <summary>True for a time that tells the order of frames by itself.</summary>
    public bool HasDate => Kind is NameTimeKind.YearFirst or NameTimeKind.YearLast or NameTimeKind.Unix;

    /// <summary>The first date in the name, or else its first other kind of time; null if it has none.</summary>
    public static NameTime? In(string name) =>
        new[] { YearFirst(), YearLast(), Unix(), TimeOfDay(), Elapsed() }
            .Select((pattern, kind) => new NameTime((NameTimeKind)kind, pattern.Match(name)))
            .Where(time => time.Match.Success)
            .MinBy(time => time.Kind <= NameTimeKind.YearLast ? time.Match.Index : name.Length + (int)time.Kind);

    public bool Covers(int index) => index >= Match.Index && index < Match.Index + Match.Length;

    /// <summary>The time in seconds; NaN for a date that does not exist.</summary>
    /// <param name="order">How to read a date whose year comes last. One with dots has the day first.</param>
    public double Seconds(DateOrder order)
    {
        var clock = (3600 * Part("h")) + (60 * Part("m")) + Part("s") + (Part("ms") / 1000) + (Day * Part("days"));
        var swaps = Kind == NameTimeKind.YearLast && order == DateOrder.MonthFirst && Match.Groups["mark"].Value != ".";
        var year = (int)Part("y");
        var month = (int)Part(swaps ? "d" : "mo");
        var day = (int)Part(swaps ? "mo" : "d");
        return year == 0 ? clock
            : month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
                ? (new DateTime(year, month, day) - DateTime.UnixEpoch).TotalSeconds + clock
            : double.NaN;
    }

    private double Part(string name) =>
        Match.Groups[name] is { Success: true } part ? double.Parse(part.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex("(?<![0-9])(?<y>(19|20)[0-9]{2})[-_.]?(?<mo>[01][0-9])[-_.]?(?<d>[0-3][0-9])" + AfterDate)]
    private static partial Regex YearFirst();

    [GeneratedRegex(
        @"(?<![0-9])(?<d>[0-3][0-9])(?<mark>[-.])(?<mo>[0-3][0-9])\k<mark>(?<y>(19|20)[0-9]{2})" + AfterDate)]
    private static partial Regex YearLast();

    [GeneratedRegex(@"(?<![0-9])((?<ms>1[0-9]{12})|(?<s>1[0-9]{9}(\.[0-9]{1,9})?))(?![0-9])")]
    private static partial Regex Unix();

    [GeneratedRegex("(?<![0-9])(?<h>[0-2][0-9])[-.:h](?<m>[0-5][0-9])[-.:m](?<s>[0-5][0-9])(?![0-9])")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(
        @"(?<![0-9.])((?<ms>[0-9]{1,12})ms|(?<s>[0-9]{1,9}(\.[0-9]{1,9})?)s(ec)?|(?<m>[0-9]{1,9}(\.[0-9]{1,9})?)min"
            + @"|(?<h>[0-9]{1,9}(\.[0-9]{1,9})?)h|(?<days>[0-9]{1,9}(\.[0-9]{1,9})?)d)(?![A-Za-z0-9])")]
    private static partial Regex Elapsed();
}
