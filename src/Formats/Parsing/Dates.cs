using System.Globalization;
using System.Text.RegularExpressions;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Parsing;

/// <summary>Reads dates and times of day as people and programs write them.</summary>
internal static partial class Dates
{
    private static readonly string[] Months =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

    public static bool IsDate(ReadOnlySpan<char> text) => !NumberParser.IsNumber(text) && Parse(text).IsValid;

    public static bool IsDateAndTime(string date, string time) =>
        IsDate(date) && !Parse(date).HasTime && Parse(time) is { HasTime: true, HasDate: false };

    public static DateReading Parse(ReadOnlySpan<char> text)
    {
        if (IsoDates.TryParse(text, out var iso))
        {
            return iso;
        }

        if (text.Length is < 4 or > 64 || !text.ContainsAnyInRange('0', '9'))
        {
            return DateReading.None;
        }

        var whole = CompactTime().Replace(text.ToString(), "$1 $2:$3:$4").TrimEnd(':');
        var time = TimeOfDay().Match(whole);
        var offset = time.Success ? OffsetOf(time) : null;
        var seconds = time.Success ? SecondsOf(time) - (offset ?? 0) : 0;
        var hasDate = time is not { Success: true, Index: 0 };
        var days = hasDate ? DaysOf(time.Success ? whole[..time.Index] : whole) : DateReading.Of(0);

        double At(double day) => (day * IsoDates.Day) + seconds;

        return new DateReading(At(days.DayFirst), At(days.MonthFirst), At(days.YearFirst))
        {
            HasDate = hasDate,
            HasTime = time.Success,
            Offset = offset,
            IsZoneAmbiguous = time.Groups["zone"].Value.ToUpperInvariant() is "CST" or "CDT" or "AST" or "BST" or "PST",
        };
    }

    /// <summary>A time in seconds since 1970, for a message.</summary>
    public static string Format(double seconds) => Math.Abs(seconds) < 3e10
        ? DateTime.UnixEpoch.AddSeconds(seconds).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture)
        : Words.Number(seconds);

    private static double Part(Match time, string name) => time.Groups[name].Success
        ? double.Parse(time.Groups[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
        : 0;

    private static double SecondsOf(Match time)
    {
        var half = time.Groups["half"];
        var hours = half.Success ? (Part(time, "h") % 12) + (half.Value is "p" or "P" ? 12 : 0) : Part(time, "h");
        return (hours * 3600) + (Part(time, "m") * 60) + Part(time, "s");
    }

    /// <summary>Null without a zone, and NaN for a name that is not known.</summary>
    private static double? OffsetOf(Match time)
    {
        if (time.Groups["sign"] is { Success: true } sign)
        {
            var minutes = (Part(time, "zh") * 60) + Part(time, "zm");
            return minutes <= 14 * 60 ? minutes * (sign.Value == "-" ? -60 : 60) : double.NaN;
        }

        return 3600 * time.Groups["zone"].Value.ToUpperInvariant() switch
        {
            // IST is India's, Ireland's or Israel's, so it says nothing.
            "" or "IST" => (double?)null,
            "Z" or "UTC" or "GMT" or "WET" => 0,
            "CET" or "MEZ" or "BST" or "WEST" or "WAT" => 1,
            "CEST" or "MESZ" or "EET" or "SAST" => 2,
            "EEST" or "MSK" => 3,
            "SGT" or "HKT" or "AWST" => 8,
            "JST" or "KST" => 9,
            "ACST" => 9.5,
            "AEST" => 10,
            "ACDT" => 10.5,
            "AEDT" => 11,
            "NZST" => 12,
            "NZDT" => 13,
            "ADT" or "BRT" => -3,
            "AST" or "EDT" => -4,
            "EST" or "CDT" => -5,
            "CST" or "MDT" => -6,
            "MST" or "PDT" => -7,
            "PST" or "AKDT" => -8,
            "AKST" => -9,
            "HST" => -10,
            _ => double.NaN,
        };
    }

    /// <summary>The readings of a date, in days.</summary>
    private static DateReading DaysOf(string date)
    {
        var parts = Date().Match(date).Groups["part"].Captures.Select(part => part.Value).ToList();
        var named = parts.FindIndex(part => !char.IsAsciiDigit(part[0]));
        var numbers = parts.ConvertAll(part => char.IsAsciiDigit(part[0])
            ? int.Parse(part, CultureInfo.InvariantCulture)
            : Array.FindIndex(Months, month => part.StartsWith(month, StringComparison.OrdinalIgnoreCase)) + 1);
        if (parts is [{ Length: 8 }] && named < 0)
        {
            return DateReading.Of(IsoDates.Days(numbers[0] / 10_000, numbers[0] / 100 % 100, numbers[0] % 100));
        }

        if (numbers is not [var a, var b, var c] || named == 2)
        {
            return DateReading.None;
        }

        if (parts[0].Length == 4 && named != 0)
        {
            return DateReading.Of(IsoDates.Days(a, b, c));
        }

        var year = parts[2].Length == 2 ? FullYear(c) : c;
        var dayFirst = IsoDates.Days(year, b, a);
        var monthFirst = IsoDates.Days(year, a, b);
        if (named >= 0)
        {
            return DateReading.Of(named == 0 ? monthFirst : dayFirst);
        }

        // Dates that are written with dots never have the month first.
        return new DateReading(
            dayFirst,
            date.Contains('.', StringComparison.Ordinal) ? dayFirst : monthFirst,
            parts.TrueForAll(part => part.Length == 2) ? IsoDates.Days(FullYear(a), b, c) : double.NaN);
    }

    private static int FullYear(int year) => year + (year < 70 ? 2000 : 1900);

    /// <summary>The start of 20240131T080000 and its like.</summary>
    [GeneratedRegex("^([0-9]{8})[-T_ ]([0-9]{2})([0-9]{2})(?:([0-9]{2})|$)")]
    private static partial Regex CompactTime();

    [GeneratedRegex(
        @"(?:^|,?[ T_]+)(?<h>[0-9]{1,6}):(?<m>[0-5][0-9])(?::(?<s>[0-6][0-9](?:[.,][0-9]+)?))?" +
        @"\s*(?:(?<half>[ap])\.?m\.?)?\s*(?<zone>Z|[a-z]{3,4})?" +
        @"(?:(?<sign>[+-])(?<zh>[0-9]{2}):?(?<zm>[0-9]{2})?(?: [a-z]{3,4}|\[[a-z_/]+\])?)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(
        @"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(?<part>[0-9]{1,8}|[a-z]{3,9})(?:st|nd|rd|th)?" +
        @"(?:[-/., 年月]+(?<part>[0-9]{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?){0,2}[.日]?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Date();
}
