using GridCV.Formats.Results;
using GridCV.Reports.Markup;
using GridCV.Server.Api;
using GridCV.Server.Http;
using GridCV.Server.Services;
using GridCV.Server.Settings;
using GridCV.Workflows;
using static GridCV.Server.Pages.PageParts;

namespace GridCV.Server.Pages;

/// <summary>The registry's versions, the newest first, with why each was promoted or not.</summary>
internal static class ModelsPage
{
    private const string Purpose =
        "A registry keeps every retrained model. A new version becomes current only if it is no worse "
            + "than the one in use.";

    public static WebPage WithoutRegistry() => Page($"""
        <h1>Models</h1>
        {Empty("This server has no registry", $"""
            <p>{Purpose}
            Whoever runs the server can give it one with {ReportParts.Option(ServerKeys.Registry, "DIR")}.</p>
            <p>A finished sweep can forecast without one.</p>{Link(WebPage.Sweeps, "Go to the sweeps")}
            """)}
        """);

    public static WebPage Of(ModelList models, string folder, Access granted)
    {
        string[] registry = [CommandLine.Flag(ServerKeys.Registry), folder];
        if (models.Versions.Count == 0)
        {
            return Page($"""
                <h1>Models</h1>
                {Empty("The registry has no versions yet", $"<p>{Purpose} The first retraining makes version 1.</p>")}
                {Command(CommandLine.Of(["retrain", "DATA", .. registry]))}
                """);
        }

        var forecast = Html.When(models.Current is not null, Link(WebPage.Forecast, "Forecast", "primary"));
        return Page($"""
            {Heading("Models", forecast)}
            <p class='lead'>{Purpose}</p>
            <ul class='rows versions'>
            {Html.Each(models.Versions.Reverse(), version => Row(version, models, granted))}</ul>
            {Command(CommandLine.Of(["models", .. registry, CommandLine.Flag(ServerKeys.Promote), "VERSION"]))}
            """);
    }

    private static WebPage Page(Html body) => new("Models", WebPage.Models, body);

    private static Html Row(ModelVersion version, ModelList models, Access granted)
    {
        var current = models.Current;
        var route = $"{ModelApi.Root}/{version.Number}";
        var isCurrent = version.Number == current;
        var warning = version.Promoted ? "" : " It was rejected when it was made.";
        var promote = Action(
            $"POST {route}/promote",
            version.Promoted && version.Number < current ? "Roll back to it" : "Make it current",
            question: $"Use version {version.Number} for all forecasts from now on?{warning}");
        var pin = models.IsPinned
            ? Action($"POST {ModelApi.Root}/unpin", "Unpin it")
            : Action($"POST {route}/pin", "Pin it", question: "Keep this version current, whatever retraining finds?");
        var hasReport = File.Exists(Path.Combine(version.Folder, SweepFiles.Report));
        return $"""
            <li{Html.When(isCurrent, $" class='current'")}><div><b>Version {version.Number}</b>
            {Html.When(isCurrent, Badge(models.IsPinned ? "current, pinned" : "current", "blue"))}
            {(version.Promoted ? Badge("promoted", "green") : Badge("rejected", "red"))}
            <small>{When(version.Created)} · {ReportText.Count(version.Assets, "asset")} ·
            {ReportText.Percent(version.Error)} mean error in its own sweep</small>
            <p>{version.Reason}</p></div>
            <div class='actions'>{Html.When(hasReport, Link($"{route}/files/{SweepFiles.Report}", "Report"))}
            {Html.When(granted == Access.Write, isCurrent ? pin : promote)}</div></li>
            """;
    }
}
