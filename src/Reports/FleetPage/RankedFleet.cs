using GridCV.Engine;
using GridCV.Engine.Numerics;
using GridCV.Reports.Markup;

namespace GridCV.Reports.FleetPage;

/// <summary>
/// The assets in service, the most urgent first: by the median date of failure, or without dates by the median
/// remaining life. Ties keep their order.
/// </summary>
internal sealed class RankedFleet
{
    private readonly double _resolution;

    public RankedFleet(IReadOnlyList<IReadOnlyList<Prediction>> histories, double level, FleetDetails? details = null)
    {
        Level = level;
        Details = details ?? new FleetDetails();
        Calendar = Details.Dates is { } dates
            ? new FleetCalendar(dates, histories.Select(history => history[^1]), Details.MaxTimeLeft)
            : null;
        Assets =
        [
            .. histories.OrderBy(history => TimeLeft(history[^1])).Select((one, i) => FleetAsset.Of(i + 1, one, level)),
        ];
        var width = Quantiles.Median(Assets.Select(asset => Math.Min(asset.Upper - asset.Lower, Details.MaxTimeLeft)));
        _resolution = Math.Clamp(Assets[0].Now.Remaining, width / 10, width);
    }

    public IReadOnlyList<FleetAsset> Assets { get; }

    /// <summary>The chance that an interval holds the life.</summary>
    public double Level { get; }

    public FleetDetails Details { get; }

    /// <summary>Null when the data has no dates.</summary>
    public FleetCalendar? Calendar { get; }

    /// <summary>
    /// A predicted time, with the decimals that a typical interval and the most urgent asset call for.
    /// </summary>
    public string Time(double time) => time > Details.MaxTimeLeft
        ? $"over {ReportText.Time(Details.MaxTimeLeft)}"
        : ReportText.WithDecimalsFor(time, _resolution);

    /// <summary>The same with its unit, if that is known.</summary>
    public string Duration(double time) => ReportText.WithUnit(Time(time), Details.Unit);

    /// <summary>"about 23 days", or "over 120 days".</summary>
    public string About(double time) => time > Details.MaxTimeLeft ? Duration(time) : $"about {Duration(time)}";

    private double TimeLeft(Prediction now) => Calendar?.TimeFromNewest(now, now.Life) ?? now.Remaining;
}
