using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>The table of the fleet, most urgent first.</summary>
internal static class UrgencySection
{
    private const int MaxRows = 3000;

    public static ReportSection Of(RankedFleet fleet)
    {
        var rows = fleet.Assets.Take(MaxRows).ToList();

        // One shared scale makes the bars comparable; a very wide interval runs off its end.
        var scale = Axis.Linear("", [0, Math.Min(rows.Max(asset => asset.MaxRemaining), 2 * rows[^1].Now.Remaining)]);
        var table = HtmlTable.Of(
            "The fleet",
            rows,
            HtmlTable.Text<FleetAsset>("Asset", AssetsSection.Link),
            HtmlTable.Number<FleetAsset>("Left", asset => asset.Now.Remaining, fleet.Time),
            HtmlTable.Number<FleetAsset>("From", asset => asset.MinRemaining, fleet.Time),
            HtmlTable.Number<FleetAsset>("To", asset => asset.MaxRemaining, fleet.Time),
            HtmlTable.Text<FleetAsset>("Flags", asset => Flags(asset.Now.Flags)),
            HtmlTable.Picture<FleetAsset>(
                $"Left, from 0 to {Compact(scale.Max)}", asset => asset.Now.Remaining, asset => Range(asset, scale)),
            HtmlTable.Time<FleetAsset>("Age", asset => asset.Now.Age),
            HtmlTable.Number<FleetAsset>("Life", asset => asset.Now.Life, fleet.Time));
        return new("urgency", "By urgency", $"""
            <p class='aside'>The median life left, and its {ExactPercent(fleet.Level)} interval. Select a heading to
            sort, or an asset to see it in full.
            {TruncationNote(MaxRows, fleet.Assets.Count, "the most urgent; the CSV output has them all")}</p>{table}
            """);
    }

    private static Html Range(FleetAsset asset, Axis scale)
    {
        var from = scale.PercentAlong(asset.MinRemaining);
        var to = scale.PercentAlong(asset.MaxRemaining);
        return $"""
            <svg class='range' aria-hidden='true'><rect x='{from}%' width='{to - from}%' height='100%' rx='3'
            opacity='.3'/>
            <circle cx='{scale.PercentAlong(asset.Now.Remaining)}%' cy='50%' r='3.5'/></svg>
            """;
    }
}
