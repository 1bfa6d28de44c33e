using GridCV.Engine;
using GridCV.Engine.Numerics;
using GridCV.Reports.Markup;

namespace GridCV.Reports.FleetPage;

/// <summary>The assets in service by median remaining life, shortest first. Ties keep their order.</summary>
internal sealed class RankedFleet
{
    private readonly double _resolution;

    public RankedFleet(IReadOnlyList<IReadOnlyList<Prediction>> histories, double level)
    {
        Level = level;
        Assets =
        [
            .. histories.OrderBy(history => history[^1].Remaining).Select((one, i) => FleetAsset.Of(i + 1, one, level)),
        ];
        var width = Quantiles.Median(Assets.Select(asset => asset.Upper - asset.Lower));
        _resolution = Math.Clamp(Assets[0].Now.Remaining, width / 10, width);
    }

    public IReadOnlyList<FleetAsset> Assets { get; }

    /// <summary>The chance that an interval holds the life.</summary>
    public double Level { get; }

    /// <summary>
    /// A predicted time, with the decimals that a typical interval and the most urgent asset call for.
    /// </summary>
    public string Time(double time) => ReportText.WithDecimalsFor(time, _resolution);
}
