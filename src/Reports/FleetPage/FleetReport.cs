using GridCV.Engine;
using GridCV.Engine.Numerics;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>The page that <c>predict --report</c> writes: the fleet by urgency.</summary>
internal static class FleetReport
{
    private static readonly Dictionary<Warnings, string> FlagMeanings = new()
    {
        [Warnings.Older] = "few training assets lived this long, so the longest-lived stood in",
        [Warnings.Unlike] = "the frames are unlike those of the training assets, so the interval is wider",
        [Warnings.Jump] = "the newest frame is far from those before it: a glitch, or a real sudden change",
        [Warnings.Unconverged] = "the regression at this age did not converge",
    };

    /// <param name="model">The model that made the predictions.</param>
    /// <param name="histories">
    /// For each asset, its prediction as each frame arrived. The last is the current one.
    /// </param>
    /// <param name="level">The chance that an interval holds the life.</param>
    public static string Render(Model model, IReadOnlyList<IReadOnlyList<Prediction>> histories, double level)
    {
        var fleet = new RankedFleet(histories, level);
        var first = fleet.Assets[0];
        var verb = fleet.Assets.Count > 1 ? "is the most urgent, with" : "has";
        return ReportPage.Render(
            "fleet report",
            $"Asset {ShortName(first)} {verb} a remaining life of about {fleet.Time(first.Now.Remaining)}",
            Summary(model, fleet),
            UrgencySection.Of(fleet),
            OutlookSection.Of(fleet.Assets),
            AssetsSection.Of(fleet));
    }

    private static Html Summary(Model model, RankedFleet fleet)
    {
        var assets = fleet.Assets;
        var level = ExactPercent(fleet.Level);
        var soonest = assets.MinBy(asset => asset.MinRemaining)!;
        var soonestMeaning = $"earliest start of a {level} interval, for asset {ShortName(soonest)}";
        var median = Quantiles.Median(assets.Select(asset => asset.Now.Remaining));
        return $"""
            <p class='lead'>Times are in the unit of the training lives, and what is left counts from each asset's
            last frame.
            The model has {Describe(model.Candidate)}.</p>
            <div class='tiles'>
            {Tile(fleet.Time(assets[0].Now.Remaining), $"left for asset {ShortName(assets[0])}")}
            {Tile(fleet.Time(soonest.MinRemaining), soonestMeaning)}
            {Tile(fleet.Time(median), $"median time left over {Count(assets.Count, "asset")}")}
            {Tile(Count(assets.Count(asset => asset.Now.Flags != Warnings.None)), "flagged as less certain")}
            </div>
            {Html.When(model.Options.Protocol == Protocol.Paper, Caution($"""
                <b>This model was fitted under the paper protocol</b>, to streams that end in failure, and can be
                far off for assets that are still running.
                For those, sweep without {Option(ReportKeys.Protocol, "paper")}.
                """))}
            {Html.Each(FlagMeanings.Keys, flag => Flagged(flag, assets.Count(asset => asset.Now.Flags.HasFlag(flag))))}
            """;
    }

    private static Html Flagged(Warnings flag, int count) =>
        Html.When(count > 0, Caution($"<b>{Count(count)} flagged {Describe(flag)}:</b> {FlagMeanings[flag]}."));

    private static string ShortName(FleetAsset asset) => Shorten(asset.Now.Asset, 40);
}
