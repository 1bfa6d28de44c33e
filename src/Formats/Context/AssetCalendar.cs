using System.Globalization;

namespace GridCV.Formats.Context;

/// <summary>Turns the ages of dated data back into dates.</summary>
/// <param name="Origins">Each asset's time at age 0, in seconds since 1970.</param>
/// <param name="SecondsPerUnit">The length of one unit of age.</param>
/// <param name="OffsetAt">The offset from UTC at a time. Null when the dates had no zone.</param>
internal sealed record AssetCalendar(
    IReadOnlyList<double> Origins, double SecondsPerUnit, Func<double, TimeSpan>? OffsetAt)
{
    /// <summary>True when only the zone's changes of the clocks are known, and not its offset.</summary>
    public bool IsZoneGuessed { get; init; }

    /// <summary>
    /// The date, to the second, at which the asset at this position has this age. Null if it is outside the years 1000
    /// to 9000. Without a zone, it is the time on the plant's own clock, with an offset of zero.
    /// </summary>
    public DateTimeOffset? DateAt(int asset, double age)
    {
        var seconds = Math.Round(Origins[asset] + (age * SecondsPerUnit));
        return seconds is > -3.06e10 and < 2.21e11
            ? DateTimeOffset.FromUnixTimeSeconds((long)seconds).ToOffset(OffsetAt?.Invoke(seconds) ?? TimeSpan.Zero)
            : null;
    }

    /// <summary>The date in ISO 8601, with an offset only if the data had a zone.</summary>
    public string Format(DateTimeOffset date) =>
        date.ToString(
            OffsetAt is null || IsZoneGuessed ? "s" : "yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);
}
