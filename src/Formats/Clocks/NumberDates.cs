using GridCV.Formats.Parsing;

namespace GridCV.Formats.Clocks;

/// <summary>Dates that are written as numbers.</summary>
internal static class NumberDates
{
    /// <summary>Spreadsheets count days from the end of 1899; this is their number for 1 January 1970.</summary>
    private const double SerialOfEpoch = 25_569;

    /// <summary>A spreadsheet's number of days, or a stamp such as 20240131, that has lost its format.</summary>
    public static DateReading OfSerialOrStamp(double number) => number is >= SerialOfEpoch and < 100_000
        ? DateReading.Of(Math.Round((number - SerialOfEpoch) * IsoDates.Day)) with
        {
            HasDate = true,
            HasTime = !double.IsInteger(number),
        }
        : IsoDates.OfStamp(number);

    /// <summary>Unix time in seconds or milliseconds, from 2001 to 2100.</summary>
    public static DateReading OfUnixTime(double number)
    {
        var seconds = number >= 1e12 ? number / 1000 : number;
        return seconds is >= 1e9 and < 4.1e9
            ? DateReading.Of(seconds) with { HasDate = true, HasTime = true, Offset = 0 }
            : DateReading.None;
    }
}
