using System.Globalization;
using System.Text.RegularExpressions;

namespace GridCV.Formats.Parsing;

/// <summary>Reads dates and times of day as seconds since 1970.</summary>
internal static partial class Dates
{
    private const double Day = 86_400;

    private static readonly string[] Months =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

    public static bool IsDate(ReadOnlySpan<char> text) =>
        !NumberParser.IsNumber(text) && Parse(text) is not (double.NaN, double.NaN);

    public static bool IsDateAndTime(string date, string time) =>
        IsDate(date) && !date.Contains(':', StringComparison.Ordinal)
            && TimeOfDay().Match(time) is { Success: true, Index: 0 };

    /// <summary>
    /// The time in seconds, read with the day first and with the month first. NaN where that reading is impossible.
    /// </summary>
    public static (double DayFirst, double MonthFirst) Parse(ReadOnlySpan<char> text)
    {
        if (text.Length is < 4 or > 64 || !text.ContainsAnyInRange('0', '9'))
        {
            return (double.NaN, double.NaN);
        }

        var whole = text.ToString();
        var time = TimeOfDay().Match(whole);
        var seconds = time.Success ? SecondsOf(time) : 0;
        if (time is { Success: true, Index: 0 })
        {
            return (seconds, seconds);
        }

        var (dayFirst, monthFirst) = DaysOf(time.Success ? whole[..time.Index] : whole);
        return ((dayFirst * Day) + seconds, (monthFirst * Day) + seconds);
    }

    private static double SecondsOf(Match time)
    {
        double Part(string name) => time.Groups[name].Success
            ? double.Parse(time.Groups[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;

        var hours = time.Groups["half"].Success
            ? (Part("h") % 12) + (time.Groups["half"].Value is "p" or "P" ? 12 : 0)
            : Part("h");
        var zone = ((Part("zh") * 60) + Part("zm")) * (time.Groups["sign"].Value == "-" ? -60 : 60);
        return (hours * 3600) + (Part("m") * 60) + Part("s") - zone;
    }

    private static (double DayFirst, double MonthFirst) DaysOf(string date)
    {
        var match = Date().Match(date);
        var parts = match.Groups["part"].Captures.Select(part => part.Value).ToList();
        var neither = (double.NaN, double.NaN);
        var named = parts.FindIndex(part => char.IsAsciiLetter(part[0]));
        var numbers = parts.Select(part => char.IsAsciiLetter(part[0])
            ? Array.FindIndex(Months, month => part.StartsWith(month, StringComparison.OrdinalIgnoreCase)) + 1
            : int.Parse(part, CultureInfo.InvariantCulture)).ToList();
        if (parts is [{ Length: 8 }] && named < 0)
        {
            return Both(Days(numbers[0] / 10_000, numbers[0] / 100 % 100, numbers[0] % 100));
        }

        if (numbers is not [var a, var b, var c])
        {
            return neither;
        }

        var year = parts[2].Length == 2 ? c + (c < 70 ? 2000 : 1900) : c;
        return named switch
        {
            _ when parts[0].Length == 4 && named != 0 => Both(Days(a, b, c)),
            0 => Both(Days(year, a, b)),
            1 => Both(Days(year, b, a)),

            // Dates that are written with dots always have the day first.
            < 0 =>
                date.Contains('.', StringComparison.Ordinal)
                    ? Both(Days(year, b, a))
                    : (Days(year, b, a), Days(year, a, b)),
            _ => neither,
        };

        static (double, double) Both(double days) => (days, days);
    }

    private static double Days(int year, int month, int day) =>
        year is >= 1000 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? (new DateTime(year, month, day) - DateTime.UnixEpoch).TotalDays
            : double.NaN;

    [GeneratedRegex(
        @"(?:^|,?[ T_]+)(?<h>[0-9]{1,6}):(?<m>[0-5][0-9])(?::(?<s>[0-6][0-9](?:[.,][0-9]+)?))?" +
        @"\s*(?:(?<half>[ap])\.?m\.?)?\s*" +
        @"(?:Z|UTC|GMT)?(?:(?<sign>[+-])(?<zh>[0-9]{2}):?(?<zm>[0-9]{2})?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(
        @"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(?<part>[0-9]{1,8}|[a-z]{3,9})(?:st|nd|rd|th)?" +
        @"(?:[-/., 年月]+(?<part>[0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?){0,2}[.日]?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Date();
}
