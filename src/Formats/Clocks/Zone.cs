using GridCV.Engine;
using GridCV.Formats.Messages;
using NodaTime;
using NodaTime.Text;
using NodaTime.TimeZones;

namespace GridCV.Formats.Clocks;

/// <summary>
/// A time zone of the IANA database. NodaTime carries that database, so every machine reads dates alike.
/// </summary>
internal sealed class Zone(DateTimeZone zone)
{
    /// <summary>One zone for each common rule of when the clocks go back.</summary>
    private static readonly string[] Typical =
        ["Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "Australia/Sydney"];

    public string Name => zone.Id;

    public static Zone Named(string name)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        var id = zones.Ids.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? TzdbDateTimeZoneSource.Default.WindowsToTzdbIds.GetValueOrDefault(name);
        var offset =
            OffsetPattern.GeneralInvariant.Parse(name.StartsWith("UTC", StringComparison.Ordinal) ? name[3..] : name);
        return id is not null ? new Zone(zones[id])
            : offset.Success ? new Zone(DateTimeZone.ForOffset(offset.Value))
            : throw new InputException(
                $"{ReadKeys.TimeZone} {Words.Printable(name)} is not a known zone. Examples are Europe/Berlin, " +
                "America/Chicago, UTC and +05:30.");
    }

    /// <summary>
    /// A zone in which both local times lie in the hour that comes twice in autumn; null if there is none.
    /// </summary>
    public static Zone? Repeating(double first, double second) => Math.Abs(first - second) >= 3600
        ? null
        : Typical.Select(Named).FirstOrDefault(zone => zone.IsRepeated(first) && zone.IsRepeated(second));

    /// <summary>
    /// A local time in UTC. The two differ only in the hour that comes twice, and are NaN in the hour that is skipped.
    /// </summary>
    public (double Earlier, double Later) ToUtc(double local)
    {
        var mapping = zone.MapLocal(At(local).InUtc().LocalDateTime);
        return mapping.Count == 0
            ? (double.NaN, double.NaN)
            : (local - mapping.EarlyInterval.WallOffset.Seconds, local - mapping.LateInterval.WallOffset.Seconds);
    }

    /// <summary>A local time in UTC, taking a repeated or skipped hour at the offset that held before it.</summary>
    public double ToUtcLeniently(double local) =>
        local - zone.MapLocal(At(local).InUtc().LocalDateTime).EarlyInterval.WallOffset.Seconds;

    /// <summary>The offset in whole minutes, as ISO 8601 writes it.</summary>
    public TimeSpan OffsetAt(double utc) => TimeSpan.FromMinutes(zone.GetUtcOffset(At(utc)).Seconds / 60);

    private static Instant At(double seconds) =>
        Instant.FromUnixTimeSeconds((long)Math.Clamp(Math.Floor(seconds), -3e10, 2e11));

    private bool IsRepeated(double local) => ToUtc(local) is var (earlier, later) && earlier < later;
}
