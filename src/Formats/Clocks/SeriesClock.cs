using GridCV.Formats.Parsing;

namespace GridCV.Formats.Clocks;

/// <summary>Places one series' local times on a steady clock, using the order of its rows.</summary>
internal struct SeriesClock
{
    private double? _previous;
    private bool _falling;
    private int _midnights;

    /// <summary>The time of the series' next row. NaN if the zone has no such time.</summary>
    public double Next(in DateReading date, TimeRules rules)
    {
        var time = DateOrderEvidence.In(date, rules.Order);
        if (rules.PassesMidnight && !date.HasDate)
        {
            _midnights += time + (_midnights * IsoDates.Day) < _previous ? 1 : 0;
            time += _midnights * IsoDates.Day;
        }
        else if (rules.Zone is { } zone && date is { Offset: null, HasDate: true } && !double.IsNaN(time))
        {
            // In the hour that comes twice, a row gets the first of the two times that continues the series.
            var (earlier, later) = zone.ToUtc(time);
            var isLater = _falling ? later < _previous : earlier <= _previous;
            time = !date.HasTime ? zone.ToUtcLeniently(time) : isLater ? later : earlier;
        }

        _falling = time < _previous;
        _previous = time;
        return time;
    }
}
