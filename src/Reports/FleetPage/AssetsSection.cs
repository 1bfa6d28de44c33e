using GridCV.Engine;
using GridCV.Engine.Numerics;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>Each asset's life distribution, and how its prediction moved as the frames arrived.</summary>
internal static class AssetsSection
{
    public const int MaxCards = 500;
    public const int MaxHistory = 40;

    /// <summary>So many of the most urgent assets show what has moved.</summary>
    public const int MaxExplained = 20;

    private const int DensitySteps = 48;
    private const double MinRiskShown = 0.05;
    private const string NormalNote =
        "For the most urgent, the readings that have moved are drawn too. Normal is the range of 90% of the training "
        + "fleet in the first half of its streams. A reading that has moved need not be the cause.";

    public static ReportSection Of(RankedFleet fleet, DepartureFigures? departures) =>
        new("assets", "Asset by asset", $"""
            <p class='aside'>The shading is the {ExactPercent(fleet.Level)} interval, and the line through it
            the median.
            Earlier predictions far above the present one are cut off at the top.
            {(departures is null ? "" : NormalNote)}
            {ReportParts.TruncationNote(MaxCards, fleet.Assets.Count, "the most urgent")}</p>
            {Html.Each(fleet.Assets.Take(MaxCards), asset => Card(asset, fleet, departures))}
            """);

    /// <summary>The asset's name, leading to its pictures when it has any.</summary>
    public static Html Link(FleetAsset asset) => asset.Place <= MaxCards
        ? $"<a href='#asset-{asset.Place}'>{ReportParts.Name(asset.Now.Asset)}</a>"
        : ReportParts.Name(asset.Now.Asset);

    private static Html Card(FleetAsset asset, RankedFleet fleet, DepartureFigures? departures)
    {
        var now = asset.Now;
        var unit = fleet.Details.Unit;
        return $"""
            <article class='asset' id='asset-{asset.Place}'>
            <h3>{asset.Place}. Asset {ReportParts.Name(now.Asset)} {ReportParts.Flags(now.Flags)}</h3>
            <p>{Due(asset, fleet.Calendar)}At age {WithUnit(Time(now.Age), unit)} it has
            <b>{fleet.About(now.Remaining)}</b> left:
            between {fleet.Time(asset.MinRemaining)} and {fleet.Time(asset.MaxRemaining)}, with
            {ExactPercent(fleet.Level)} chance.</p>
            <div class='figures'>{Figures(asset, fleet)}</div>
            {(departures is not null && asset.Place <= MaxExplained ? departures.Of(now) : Html.Empty)}
            </article>

            """;
    }

    /// <summary>
    /// The density of life, from differences of the distribution function, so that it holds for every law.
    /// </summary>
    internal static List<PlotPoint> Density(Prediction now, double from, double to)
    {
        var step = (to - from) / DensitySteps;
        return PlotData.Curve(from, to, DensitySteps, life =>
        {
            var before = Math.Max(life - now.Age - (step / 2), 0);
            var after = life - now.Age + (step / 2);
            return after > before
                ? (now.ChanceOfFailingWithin(after) - now.ChanceOfFailingWithin(before)) / (after - before)
                : 0;
        });
    }

    private static Html Due(FleetAsset asset, FleetCalendar? calendar) => calendar is null
        ? Html.Empty
        : $"<b>Due {calendar.DescribeForecast(asset)}.</b> "
            + $"Last seen on {calendar.Describe(asset, asset.Now.LastSeen)}. ";

    /// <summary>A life whose interval reaches too far to draw is shown by its risks instead.</summary>
    private static Html Figures(FleetAsset asset, RankedFleet fleet)
    {
        var details = fleet.Details;
        return asset.MaxRemaining > details.MaxTimeLeft
            ? (Html)$"<div>{Risk(asset.Now, details)}</div><div>{RiskHistory(asset, details)}</div>"
            : $"<div>{Distribution(asset, details.Unit)}</div><div>{History(asset, fleet.Level)}</div>";
    }

    private static Html Risk(Prediction now, FleetDetails details)
    {
        var x = Axis.Between(Heading("Time from now", details.Unit), 0, details.LongestLife, steps: 4);
        var curve = PlotData.Curve(0, x.Max, DensitySteps, now.ChanceOfFailingWithin);
        var y = Axis.Linear("Chance of having failed", [0, MinRiskShown, curve[^1].Y], ExactPercent, steps: 3);
        return new Plot(x, y).Area(curve, "blue").Line(curve, "blue").ToHtml();
    }

    private static Html RiskHistory(FleetAsset asset, FleetDetails details)
    {
        var within = details.Within.Count > 0 ? details.Within[0] : details.LongestLife;
        var risks = PlotData.Subsample(asset.History, MaxHistory)
            .Select(step => new PlotPoint(step.Age, step.ChanceOfFailingWithin(within))).ToList();
        var y = Axis.Linear(
            $"Risk within {WithUnit(Time(within), details.Unit)}",
            [0, MinRiskShown, .. risks.Select(point => point.Y)],
            ExactPercent,
            steps: 3);
        return new Plot(Axis.Between("Age when predicted", risks[0].X, risks[^1].X), y)
            .Line(risks, "blue")
            .Dots([risks[^1]], "blue")
            .ToHtml();
    }

    private static Html Distribution(FleetAsset asset, string? unit)
    {
        var now = asset.Now;
        var margin = 0.4 * (asset.Upper - asset.Lower);
        var from = Math.Max(now.Age, Math.Min(now.Quantile(0.02), asset.Lower) - margin);
        var to = Math.Max(now.Quantile(0.9), asset.Upper) + margin;
        var curve = Density(now, from, to);
        var top = curve.Max(point => point.Y);
        return new Plot(
            Axis.Between(Heading("Age at failure", unit), from, to, steps: 4), new("Life distribution", 0, top, []))
            .Area(Density(now, asset.Lower, asset.Upper), "blue")
            .Line(curve, "blue")
            .Reference(new(now.Life, 0), new(now.Life, top))
            .ToHtml();
    }

    private static Html History(FleetAsset asset, double level)
    {
        var steps = PlotData.Subsample(asset.History, MaxHistory);
        var lower = Points(step => step.Interval(level).Lower);
        var upper = Points(step => step.Interval(level).Upper);
        var median = Points(step => step.Life);

        // A young asset's wide interval, or one wild prediction after a glitch, is cut off rather than let it set the
        // scale.
        var ceiling = 2 * Math.Max(asset.Upper, Quantiles.Median(median.Select(point => point.Y)));
        var y =
            Axis.Linear("Predicted life", lower.Concat(upper).Select(point => Math.Min(point.Y, ceiling)), steps: 3);
        return new Plot(Axis.Between("Age when predicted", steps[0].Age, steps[^1].Age), y)
            .Band(lower, upper, "blue")
            .Line(median, "blue")
            .Dots([median[^1]], "blue")
            .ToHtml();

        List<PlotPoint> Points(Func<Prediction, double> life) =>
            [.. steps.Select(step => new PlotPoint(step.Age, life(step)))];
    }
}
