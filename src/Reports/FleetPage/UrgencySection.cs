using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>The table of the fleet, most urgent first.</summary>
internal static class UrgencySection
{
    private const int MaxRows = 3000;
    private const int MaxHorizons = 3;
    private const int MaxExplained = 200;

    public static ReportSection Of(RankedFleet fleet, DepartureFigures? departures)
    {
        var rows = fleet.Assets.Take(MaxRows).ToList();

        HtmlColumn<FleetAsset>?[] columns =
        [
            HtmlTable.Text<FleetAsset>("Asset", AssetsSection.Link),
            .. fleet.Calendar is { } calendar ? DateColumns(fleet, calendar) : TimeColumns(fleet),
            .. fleet.Details.Within.Take(MaxHorizons).Select(time => HtmlTable.Number<FleetAsset>(
                $"Risk within {WithUnit(Exact(time), fleet.Details.Unit)}",
                asset => asset.Now.ChanceOfFailingWithin(time),
                chance => chance < 0.001 ? "<0.1%" : Percent(chance))),
            rows[0].Now.Mode is null ? null : HtmlTable.Text<FleetAsset>("Likeliest mode", one => Name(one.Now.Mode!)),
            departures is null ? null : HtmlTable.Text<FleetAsset>("What has moved", asset => Moved(asset, departures)),
            HtmlTable.Text<FleetAsset>("Flags", asset => Flags(asset.Now.Flags)),
            fleet.Calendar is null ? RangeColumn(rows, fleet.Details) : null,
            HtmlTable.Time<FleetAsset>("Age", asset => asset.Now.Age),
            fleet.Calendar is null ? HtmlTable.Number<FleetAsset>("Life", asset => asset.Now.Life, fleet.Time) : null,
        ];
        var table = HtmlTable.Of("The fleet", rows, columns);
        return new("urgency", "By urgency", $"""
            <p class='aside'>The median {(fleet.Calendar is null ? "life left" : "date of failure")}, and
            its {ExactPercent(fleet.Level)} interval. Select a heading to
            sort, or an asset to see it in full.
            {TruncationNote(MaxRows, fleet.Assets.Count, "the most urgent; the CSV output has them all")}</p>{table}
            """);
    }

    private static HtmlColumn<FleetAsset>[] TimeColumns(RankedFleet fleet) =>
    [
        HtmlTable.Number<FleetAsset>(Heading("Left", fleet.Details.Unit), asset => asset.Now.Remaining, fleet.Time),
        HtmlTable.Number<FleetAsset>("From", asset => asset.MinRemaining, fleet.Time),
        HtmlTable.Number<FleetAsset>("To", asset => asset.MaxRemaining, fleet.Time),
    ];

    private static HtmlColumn<FleetAsset>[] DateColumns(RankedFleet fleet, FleetCalendar calendar)
    {
        return
        [
            Date("Around", asset => asset.Now.Life),
            Date("From", asset => asset.Lower),
            Date("To", asset => asset.Upper),
            TimeColumns(fleet)[0],
        ];

        HtmlColumn<FleetAsset> Date(string title, Func<FleetAsset, double> age) => HtmlTable.Labelled<FleetAsset>(
            title,
            asset => calendar.TimeFromNewest(asset.Now, age(asset)),
            asset => calendar.Describe(asset, age(asset)));
    }

    private static Html Moved(FleetAsset asset, DepartureFigures departures) =>
        $"<span class='names'>{(asset.Place <= MaxExplained ? departures.Brief(asset.Now) : "")}</span>";

    private static HtmlColumn<FleetAsset> RangeColumn(List<FleetAsset> rows, FleetDetails details)
    {
        // One shared scale makes the bars comparable; a very wide interval runs off its end.
        var reach = Math.Min(rows.Max(asset => asset.MaxRemaining), 2 * rows[^1].Now.Remaining);
        var scale = Axis.Linear("", [0, Math.Min(reach, details.MaxTimeLeft)]);
        return HtmlTable.Picture<FleetAsset>(
            $"Left, from 0 to {Compact(scale.Max)}", asset => asset.Now.Remaining, asset => Range(asset, scale));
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
