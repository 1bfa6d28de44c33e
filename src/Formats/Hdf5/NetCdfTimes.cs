using System.Globalization;
using System.Text.RegularExpressions;
using GridCV.Formats.Arrays;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Hdf5;

/// <summary>Reads times by the CF conventions, whose units are such as "hours" or "days since 2024-01-01".</summary>
internal static partial class NetCdfTimes
{
    /// <summary>The numbers as dates if their units have an origin, and else as they are.</summary>
    public static Column Decode(string name, double[] values, Hdf5Attributes attributes)
    {
        var units = attributes.Text("units") ?? "";
        var parts = units.Split(" since ", StringSplitOptions.TrimEntries);
        var unit = parts[0].ToLowerInvariant();
        var seconds = unit.TrimEnd('s') switch
        {
            "nanosecond" => 1e-9,
            "microsecond" => 1e-6,
            "millisecond" => 1e-3,
            _ when unit is "ms" or "us" or "ns" => unit == "ms" ? 1e-3 : unit == "us" ? 1e-6 : 1e-9,
            "second" or "minute" => unit.StartsWith('s') ? 1 : 60,
            _ => unit.All(char.IsAsciiLetter) ? TimeUnits.SecondsInHeader(unit) : null,
        };

        // Months and years have no one length, and a model's calendar, such as one of 360 days, has no real dates.
        var calendar = attributes.Text("calendar")?.ToLowerInvariant();
        var date = Origin().Match(parts is [_, var origin] ? origin : "");
        if (seconds is not (<= 7 * IsoDates.Day and var step)
            || calendar is not (null or "standard" or "gregorian" or "proleptic_gregorian")
            || StartOf(date, isProleptic: calendar == "proleptic_gregorian") is not { } start)
        {
            return Column.OfNumbers(name, values.Length, i => values[i]) with { Seconds = seconds };
        }

        // xarray writes the least 64-bit number for a missing date.
        return Column.OfDates(
            name,
            values.Length,
            i => values[i] == long.MinValue ? double.NaN : start + (values[i] * step),
            isUtc: date.Groups["zone"].Success);
    }

    /// <summary>The seconds since 1970; null if there is no such date.</summary>
    private static double? StartOf(Match date, bool isProleptic)
    {
        double Part(string name) =>
            date.Groups[name].Success ? double.Parse(date.Groups[name].Value, CultureInfo.InvariantCulture) : 0;

        // The standard calendar is Julian before 15 October 1582.
        var year = (int)Part("y");
        var month = (int)Part("mo");
        var day = (int)Part("d");
        Calendar calendar = isProleptic || (year, month, day).CompareTo((1582, 10, 15)) >= 0
            ? new GregorianCalendar()
            : new JulianCalendar();
        if (year < 1 || year > 9000 || month is < 1 or > 12 || day < 1 || day > calendar.GetDaysInMonth(year, month))
        {
            return null;
        }

        // .NET has no date for the first two days of the Julian calendar, so the count is taken 400 years later.
        var days = (calendar.ToDateTime(year + 400, month, day, 0, 0, 0, 0) - DateTime.UnixEpoch).TotalDays
            - (calendar is JulianCalendar ? 146_100 : 146_097);
        var ahead = (date.Groups["sign"].Value == "-" ? -60 : 60) * ((60 * Part("zh")) + Part("zm"));
        return (days * IsoDates.Day) + (3600 * Part("h")) + (60 * Part("m")) + Part("s") - ahead;
    }

    [GeneratedRegex("""
        ^(?<y>[0-9]{1,4})-(?<mo>[0-9]{1,2})-(?<d>[0-9]{1,2})
        (?:[T\s]+(?<h>[0-9]{1,2})(?::(?<m>[0-9]{1,2})(?::(?<s>[0-9]{1,2}(?:\.[0-9]+)?))?)?)?
        \s*(?<zone>Z|UTC|GMT|(?<sign>[+-]?)(?<zh>[0-9]{1,2}):?(?<zm>[0-9]{2})?)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Origin();
}
