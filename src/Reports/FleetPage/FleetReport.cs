using GridCV.Engine;
using GridCV.Engine.Numerics;
using GridCV.Engine.Predicting;
using GridCV.Formats.Messages;
using GridCV.Reports.Assessments;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;

using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>The page that <c>predict --report</c> writes: the fleet by urgency.</summary>
internal static class FleetReport
{
    private const int MaxNotices = 50;

    /// <summary>Draws the page from the present predictions. It makes the earlier ones that it shows.</summary>
    public static string Render(Model model, IReadOnlyList<Prediction> latest, double level, FleetDetails details)
    {
        var drawn = new RankedFleet([.. latest.Select(now => new[] { now })], level, details).Assets
            .Take(AssetsSection.MaxCards).Select(asset => asset.Now.Asset).ToHashSet();
        var dataset = details.Dataset!;
        var earlier = model.Predict(
            dataset.With(dataset.Assets.Where(asset => drawn.Contains(asset.Name))), EarlierCuts)
            .ToLookup(prediction => prediction.Asset);
        return Render(
            model,
            [.. latest.Select(now => earlier[now.Asset].Where(step => step.Age < now.Age).Append(now).ToArray())],
            level,
            details);

        static Cuts EarlierCuts(Asset asset) =>
            new(asset, PlotData.Subsample([.. Enumerable.Range(1, asset.FrameCount)], AssetsSection.MaxHistory));
    }

    /// <param name="model">The model that made the predictions.</param>
    /// <param name="histories">For each asset, its predictions as frames arrived. The last is the current one.</param>
    /// <param name="level">The chance that an interval holds the life.</param>
    /// <param name="details">What else is known of the fleet.</param>
    public static string Render(
        Model model, IReadOnlyList<IReadOnlyList<Prediction>> histories, double level, FleetDetails? details = null)
    {
        var longest = model.Training.Max(asset => asset.Life);
        var fleet = new RankedFleet(histories, level, (details ?? new()) with { LongestLife = longest });
        var departures = DepartureFigures.For(model, fleet.Details);
        return ReportPage.Render(
            "fleet report",
            Headline(fleet),
            Summary(model, fleet),
            WeeksSection.Of(fleet),
            UrgencySection.Of(fleet, departures),
            OutlookSection.Of(fleet.Assets, fleet.Details.Unit),
            AssetsSection.Of(fleet, departures));
    }

    private static string Headline(RankedFleet fleet)
    {
        var first = fleet.Assets[0];
        var several = fleet.Assets.Count > 1;
        return fleet.Calendar is { } calendar
            ? $"Asset {ShortName(first)} is due {(several ? "first: " : "")}{calendar.DescribeForecast(first)}"
            : $"Asset {ShortName(first)} {(several ? "is the most urgent, with" : "has")} a remaining life of "
                + fleet.About(first.Now.Remaining);
    }

    private static Html Summary(Model model, RankedFleet fleet)
    {
        var flagged = FlagWords.Counts(fleet.Assets.Select(asset => asset.Now));
        var present = fleet.Calendar is { } calendar
            ? $"{(fleet.Details.IsAsOf ? "This is the fleet as of" : "The newest reading is from")} "
                + $"{FleetCalendar.Format(calendar.Newest, "dddd d MMMM yyyy, HH:mm")}. "
                + "The dates assume that each asset runs on as it has, with no repair. "
            : "";
        var start = fleet.Calendar is not null ? "that time"
            : fleet.Details.IsAsOf ? "the time that was given"
            : "each asset's last frame";
        return $"""
            <p class='lead'>{present}Times are in {fleet.Details.Unit ?? "the unit of the training lives"}, and what is
            left counts from {start}.</p>
            <div class='tiles'>
            {(fleet.Calendar is null ? TimeTiles(fleet) : DateTiles(fleet, fleet.Calendar))}
            {Html.Each(fleet.Details.Within.Take(1), time => RiskTile(fleet, time))}
            {Tile(Count(fleet.Assets.Count(asset => asset.Now.Flags != Warnings.None)), "flagged as less certain")}
            </div>
            {Html.When(model.Options.Protocol == Protocol.Paper, Caution($"""
                <b>This model was fitted under the paper protocol</b>, to streams that end in failure, and can be
                far off for assets that are still running.
                For those, sweep without {Option(ReportKeys.Protocol, "paper")}.
                """))}
            {Html.Each(fleet.Details.Cautions, AssessmentSummary.ToHtml)}
            {Html.Each(fleet.Details.Notices.Take(MaxNotices), notice => Caution($"{Shorten(notice, 1000)}"))}
            {Html.Each(flagged, flag => Flagged(flag.Key, flag.Value))}
            """;
    }

    private static Html TimeTiles(RankedFleet fleet)
    {
        var assets = fleet.Assets;
        var soonest = assets.MinBy(asset => asset.MinRemaining)!;
        var median = Quantiles.Median(assets.Select(asset => asset.Now.Remaining));
        return $"""
            {Tile(fleet.Duration(assets[0].Now.Remaining), $"left for asset {ShortName(assets[0])}")}
            {Tile(fleet.Duration(soonest.MinRemaining), EarliestStart(fleet, soonest))}
            {Tile(fleet.Duration(median), $"median time left over {Count(assets.Count, "asset")}")}
            """;
    }

    private static Html DateTiles(RankedFleet fleet, FleetCalendar calendar)
    {
        var assets = fleet.Assets;
        var soonest = assets.MinBy(asset => calendar.TimeFromNewest(asset.Now, asset.Lower))!;
        var weekAhead = calendar.Newest.AddDays(7);
        var expected = assets.Sum(asset => calendar.ChanceBy(asset.Now, weekAhead));
        var meaning = $"failures to expect by {calendar.Describe(weekAhead)}, of {Count(assets.Count, "asset")}";
        return $"""
            {Tile(calendar.Describe(assets[0], assets[0].Now.Life), $"median date for asset {ShortName(assets[0])}")}
            {Tile(calendar.Describe(soonest, soonest.Lower), EarliestStart(fleet, soonest))}
            {Tile(WithDecimalsFor(expected, 1), meaning)}
            """;
    }

    /// <summary>The asset at the highest risk soon need not be the one with the earliest median.</summary>
    private static Html RiskTile(RankedFleet fleet, double time)
    {
        var riskiest = fleet.Assets.MaxBy(asset => asset.Now.ChanceOfFailingWithin(time))!;
        return Tile(
            Percent(riskiest.Now.ChanceOfFailingWithin(time)),
            $"highest risk within {WithUnit(Exact(time), fleet.Details.Unit)}, for asset {ShortName(riskiest)}");
    }

    private static string EarliestStart(RankedFleet fleet, FleetAsset asset) =>
        $"earliest start of a {ExactPercent(fleet.Level)} interval, for asset {ShortName(asset)}";

    private static Html Flagged(Warnings flag, int count) =>
        Caution($"<b>{Count(count)} flagged {Describe(flag)}:</b> {FlagWords.Meaning(flag)}.");

    private static string ShortName(FleetAsset asset) => Shorten(asset.Now.Asset, 40);
}
