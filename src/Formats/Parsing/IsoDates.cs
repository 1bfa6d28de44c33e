namespace GridCV.Formats.Parsing;

/// <summary>
/// Reads ISO 8601 dates and all-digit stamps without a regular expression, since tables have millions.
/// </summary>
internal static class IsoDates
{
    public const double Day = 86_400;

    /// <summary>Reads <c>2024-01-31</c>, optionally with <c>08:00</c>, <c>:30</c>, <c>.250</c> and <c>Z</c>.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out DateReading reading)
    {
        reading = default;
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, .. var time])
        {
            return false;
        }

        var isUtc = time is [_, .., 'Z'];
        var seconds = time.IsEmpty ? 0 : SecondsOf(isUtc ? time[..^1] : time);
        var value = (Days((int)Digits(text[..4]), (int)Digits(text[5..7]), (int)Digits(text[8..10])) * Day) + seconds;
        reading = DateReading.Of(value) with { HasDate = true, HasTime = !time.IsEmpty, Offset = isUtc ? 0 : null };
        return !double.IsNaN(value);
    }

    /// <summary>Reads a number as yyyymmdd, followed by up to three of HH, MM and SS.</summary>
    public static DateReading OfStamp(double number)
    {
        if (number is not (>= 19_000_101 and < 1e14) || !double.IsInteger(number))
        {
            return DateReading.None;
        }

        var stamp = (long)number;
        var hasTime = stamp >= 100_000_000;
        while (stamp < 1_000_000_000_000)
        {
            stamp *= 100;
        }

        int Part(long unit) => (int)(stamp / unit % 100);

        var year = (int)(stamp / 10_000_000_000);
        var isValid = year is >= 1900 and <= 2100 && Part(10_000) < 24 && Part(100) < 60 && Part(1) < 60;
        var days = isValid ? Days(year, Part(100_000_000), Part(1_000_000)) : double.NaN;
        var seconds = (days * Day) + (Part(10_000) * 3600) + (Part(100) * 60) + Part(1);
        return DateReading.Of(seconds) with { HasDate = true, HasTime = hasTime };
    }

    /// <summary>The days since 1970, or NaN if there is no such date.</summary>
    public static double Days(int year, int month, int day) =>
        year is >= 1000 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber - new DateOnly(1970, 1, 1).DayNumber
            : double.NaN;

    private static double SecondsOf(ReadOnlySpan<char> time)
    {
        if (time is not [' ' or 'T', _, _, ':', <= '5', _, .. var rest]
            || rest is not ([] or [':', <= '5', _] or [':', <= '5', _, '.', _, ..]) || rest.Length > 13)
        {
            return double.NaN;
        }

        var hours = Digits(time[1..3]);
        var minutes = Digits(time[4..6]);
        var whole = rest.IsEmpty ? 0 : Digits(rest[1..3]);
        var fraction = rest.Length > 4 ? Digits(rest[4..]) : 0;
        var scale = rest.Length > 4 ? Math.Pow(10, rest.Length - 4) : 1;
        return (hours | minutes | whole | fraction) < 0
            ? double.NaN
            : (hours * 3600) + (minutes * 60) + (((whole * scale) + fraction) / scale);
    }

    /// <summary>-1 unless the text is all digits.</summary>
    private static long Digits(ReadOnlySpan<char> text)
    {
        var value = 0L;
        foreach (var letter in text)
        {
            if (!char.IsAsciiDigit(letter))
            {
                return -1;
            }

            value = (value * 10) + (letter - '0');
        }

        return value;
    }
}
