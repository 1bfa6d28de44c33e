using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>What is due in each of the coming weeks, for a fleet with dates.</summary>
internal static class WeeksSection
{
    private const int MaxWeeks = 13;
    private const int MaxNames = 30;
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    public static ReportSection? Of(RankedFleet fleet)
    {
        if (fleet.Calendar is not { } calendar)
        {
            return null;
        }

        var rows = Rows(fleet, calendar);
        var later = fleet.Assets.Count - rows.Sum(row => row.Due.Count);
        var table = HtmlTable.Of(
            "Due by week",
            rows,
            HtmlTable.Labelled<WeekRow>("Week from", row => row.Start.ToUnixTimeSeconds(), row => row.Label),
            HtmlTable.Number<WeekRow>(
                "Failures to expect", row => row.Expected, expected => WithDecimalsFor(expected, 1)),
            HtmlTable.Text<WeekRow>("Due", row => Names(row.Due)),
            HtmlTable.Text<WeekRow>("At risk from this week", row => Names(row.AtRisk)));
        return new("weeks", "Due by week", $"""
            <p class='aside'>An asset is due in the week of its median date, and at risk from the week in which its
            {ExactPercent(fleet.Level)} interval begins. Half of all assets fail before their median, so plan
            by the last column. The failures to expect count each asset's next failure only.
            {(later > 0 ? $"Due after these weeks: {Count(later, "asset")}." : "")}</p>{table}
            """);
    }

    /// <summary>
    /// The weeks from that of the newest reading. A first row holds the assets that were due before it.
    /// </summary>
    private static List<WeekRow> Rows(RankedFleet fleet, FleetCalendar calendar)
    {
        var newest = calendar.Newest;
        var monday = new DateTimeOffset(newest.Date.AddDays(-(((int)newest.DayOfWeek + 6) % 7)), newest.Offset);
        var due = fleet.Assets.ToLookup(asset => WeekOf(calendar.DateOf(asset.Now, asset.Now.Life)));
        var atRisk = fleet.Assets.ToLookup(asset => WeekOf(calendar.DateOf(asset.Now, asset.Lower)));
        var first = atRisk.Contains(-1) ? -1 : 0;
        var last = Math.Clamp(due.Max(week => week.Key), 0, MaxWeeks - 1);
        return [.. Enumerable.Range(first, last - first + 1).Select(week =>
        {
            var start = monday + (week * Week);
            var expected = FailedBy(start + Week) - (week == first ? 0 : FailedBy(start));
            var label = week < 0 ? "Overdue" : calendar.Describe(start);
            return new WeekRow(start, label, expected, [.. due[week]], [.. atRisk[week]]);
        })];

        // Weeks are counted on the local clock, so that a change to summer time does not move Monday.
        int WeekOf(DateTimeOffset? date) => date is { } known
            ? (int)Math.Max(-1, Math.Floor((known.DateTime - monday.DateTime) / Week))
            : int.MaxValue;

        double FailedBy(DateTimeOffset date) => fleet.Assets.Sum(asset => calendar.ChanceBy(asset.Now, date));
    }

    private static Html Names(List<FleetAsset> assets)
    {
        var links = Html.Each(
            assets.Take(MaxNames).Index(), one => $"{(one.Index > 0 ? ", " : "")}{AssetsSection.Link(one.Item)}");
        var more = assets.Count > MaxNames ? $" and {Count(assets.Count - MaxNames)} more" : "";
        return $"<span class='names'>{links}{more}</span>";
    }

    private sealed record WeekRow(
        DateTimeOffset Start, string Label, double Expected, List<FleetAsset> Due, List<FleetAsset> AtRisk);
}
