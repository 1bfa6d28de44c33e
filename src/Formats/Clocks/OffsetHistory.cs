namespace GridCV.Formats.Clocks;

/// <summary>The offsets from UTC that a table's dates name, hour by hour.</summary>
internal sealed class OffsetHistory
{
    private readonly Dictionary<long, double> _byHour = [];
    private long _lastHour = long.MinValue;

    public void Add(double utc, double offset)
    {
        var hour = HourOf(utc);
        if (hour != _lastHour)
        {
            _byHour.TryAdd(hour, offset);
            _lastHour = hour;
        }
    }

    /// <summary>Gives the latest offset that was named up to a time. Null if none ever was.</summary>
    public Func<double, TimeSpan>? ToFunction()
    {
        long[] hours = [.. _byHour.Keys.Order()];
        return hours.Length == 0 ? null : utc =>
        {
            var position = Array.BinarySearch(hours, HourOf(utc));
            return TimeSpan.FromSeconds(_byHour[hours[position >= 0 ? position : Math.Max(~position - 1, 0)]]);
        };
    }

    private static long HourOf(double seconds) => (long)Math.Floor(seconds / 3600);
}
