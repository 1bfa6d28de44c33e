using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Recorded;
using GridCV.Reports.Markup;
using GridCV.Server.Services;
using GridCV.Workflows.Options;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;
using static GridCV.Server.Pages.PageParts;
using ChangeRow = (GridCV.Formats.Recorded.Change Change, GridCV.Formats.Recorded.RecordedRow Row, double? RiskBefore);

namespace GridCV.Server.Pages;

/// <summary>The fleet as it stands: the newest recorded forecast, what has changed, and the track record.</summary>
internal static class FleetPage
{
    public const int PageSize = 200;

    private const int MaxChanges = 50;

    /// <summary>A nightly forecast that is older than this has missed a night.</summary>
    private static readonly TimeSpan Overdue = TimeSpan.FromHours(36);

    public static WebPage Nothing() => new("Fleet", WebPage.Fleet, $"""
        <h1>Fleet</h1>
        {Empty("No forecast is recorded yet", $"""
            <p>This page shows the newest forecast that was recorded in the server's registry.</p>
            {Link(WebPage.Forecast, "Forecast from your own files")}
            """)}
        {Command(CommandLine.Of("predict", "REGISTRY", "DATA", CommandLine.Flag(WorkflowKeys.Record)))}
        """);

    /// <param name="fleet">The newest record.</param>
    /// <param name="track">What <c>track</c> last found.</param>
    /// <param name="waiting">The alerts that are still to be sent.</param>
    /// <param name="search">Text that the listed assets' names must hold.</param>
    /// <param name="page">The page of the list, from 1.</param>
    public static WebPage Of(RecordedFleet fleet, JsonObject? track, int waiting, string search, int page)
    {
        var record = fleet.Record;
        var age = DateTimeOffset.UtcNow - record.Recorded;
        var within = WithUnit(Exact(record.Within[0]), record.Unit);
        var present = record.Present is null ? "" : $"This is the fleet as of {FleetTables.Date(record.Present)}. ";
        var flagged = fleet.Rows.Count(row => row.Asset.Flags != Warnings.None);
        return new("Fleet", WebPage.Fleet, $"""
            <h1>Fleet</h1>
            <p class='lead'>{present}Version {record.ModelVersion} made this forecast {Ago(age)},
            at {When(record.Recorded)}.</p>
            {Html.When(age > Overdue, Caution($"<b>This forecast is out of date.</b> Check the nightly job."))}
            {Html.When(waiting > 0, Caution($"<b>{Count(waiting, "alert")} not sent.</b> Check the webhook."))}
            {Html.Each(record.Cautions.Concat(TextsOf(track, "cautions")), text => Caution($"{Shorten(text, 1000)}"))}
            {Html.Each(record.Summary, sentence => $"<p>{sentence}</p>")}
            <div class='tiles'>
            {Tile(WithDecimalsFor(fleet.Rows.Sum(row => row.Risk), 1), $"failures to expect within {within}")}
            {Tile(Count(fleet.Rows.Count), "assets in service")}
            {Tile(Count(fleet.Changes.Count), "changes since the forecast before")}
            {Tile(Count(flagged), "flagged as less certain")}
            </div>
            {Changes(fleet)}
            {List(fleet, search, page)}
            {TrackRecord(track)}
            {Html.When(record.Notices.Count > 0, $"<h2>Notes</h2>{Notices(record.Notices.Take(MaxChanges))}")}
            """);
    }

    private static string Ago(TimeSpan age) => age.TotalHours switch
    {
        < 1 => "within the last hour",
        < 48 => $"{Count((int)age.TotalHours, "hour")} ago",
        _ => $"{Count((int)age.TotalDays, "day")} ago",
    };

    private static IEnumerable<string> TextsOf(JsonObject? track, string field) =>
        (track?[field] as JsonArray ?? []).Select(text => $"{text}");

    private static Html Changes(RecordedFleet fleet)
    {
        var table = HtmlTable.Of(
            "What has changed",
            [.. fleet.Changes.Take(MaxChanges)],
            HtmlTable.Text<ChangeRow>("Asset", one => FleetTables.Link(one.Row)),
            HtmlTable.Text<ChangeRow>("Change", one => $"{Describe(one.Change)}"),
            HtmlTable.Number<ChangeRow>("Risk before", one => one.RiskBefore, FleetTables.Risk),
            HtmlTable.Number<ChangeRow>(
                "Risk now", one => one.Change == Change.Gone ? null : one.Row.Risk, FleetTables.Risk));
        return fleet.Before is not { } before ? Html.Empty : $"""
            <section id='changes'><h2>What has changed</h2>
            <p class='aside'>{(fleet.Changes.Count == 0 ? "Nothing of note, since" : "Since")} the forecast of
            {(before.Present is { } date ? (Html)$"{FleetTables.Date(date)}" : When(before.Recorded))}.
            {TruncationNote(MaxChanges, fleet.Changes.Count, "the weightiest")}</p>
            {Html.When(fleet.Changes.Count > 0, table)}</section>
            """;
    }

    private static string Describe(Change change) => change switch
    {
        Change.Replace => "The plan now says to replace it",
        Change.RiskRose => "Its risk has risen",
        Change.Stale => "It has fallen silent",
        Change.Renewed => "It was renewed",
        Change.New => "It is new",
        _ => "It is no longer in the data",
    };

    private static Html List(RecordedFleet fleet, string search, int page)
    {
        var found =
            fleet.Rows.Where(row => row.Asset.Name.Contains(search, StringComparison.OrdinalIgnoreCase)).ToList();
        var shown = found.Skip((page - 1) * PageSize).Take(PageSize).ToList();
        Html Turn(int to, string text) =>
            Link($"{WebPage.Fleet}?search={Uri.EscapeDataString(search)}&page={to}", text);
        Html form = $"""
            <form action='{WebPage.Fleet}' role='search'>
            <input type='search' name='search' value='{search}' aria-label='Find an asset' placeholder='Find an asset'>
            </form>
            """;
        return $"""
            <section id='urgency'><h2>By urgency</h2>
            {Html.When(fleet.Rows.Count > PageSize, form)}
            <p class='aside'>Select an asset to see its history.
            {TruncationNote(shown.Count, found.Count, $"page {page}")}</p>
            {FleetTables.Of("The fleet", shown, fleet.Record, HtmlTable.Text<RecordedRow>("Asset", FleetTables.Link))}
            <div class='actions'>{Html.When(page > 1, Turn(page - 1, "More urgent"))}
            {Html.When(found.Count > page * PageSize, Turn(page + 1, "Less urgent"))}</div></section>
            """;
    }

    private static Html TrackRecord(JsonObject? track)
    {
        var made = DateTimeOffset.TryParse($"{track?["made"]}", out var time) ? When(time) : Html.Empty;
        Html body = track is null
            ? (Html)$"<p class='aside'>Run <code>gridcv track</code> to see how the forecasts have turned out.</p>"
            : $"{Html.Each(TextsOf(track, "summary"), text => $"<p>{text}</p>")}<p class='aside'>As of {made}.</p>";
        return $"<section id='track'><h2>Track record</h2>{body}</section>";
    }
}
