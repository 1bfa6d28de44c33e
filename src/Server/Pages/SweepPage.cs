using GridCV.Client;
using GridCV.Contracts.Messages;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Formats.Results;
using GridCV.Reports.Markup;
using GridCV.Reports.SweepPage;
using GridCV.Server.Api;
using GridCV.Server.Http;
using GridCV.Server.Services;
using GridCV.Server.Settings;
using static GridCV.Reports.Markup.ReportText;
using static GridCV.Server.Pages.PageParts;

namespace GridCV.Server.Pages;

/// <summary>One sweep: its progress while it runs, and what it found when it is done.</summary>
internal sealed class SweepPage(LabelledSweep sweep, Access granted)
{
    private SweepStatus Status => sweep.Status;

    private string Route => $"{SweepApi.Root}/{sweep.Id}";

    /// <param name="activity">Null while nothing is known of it.</param>
    /// <param name="isEmbedded">Whether the only silo is the server's own.</param>
    public WebPage Running(JobActivity? activity, bool isEmbedded)
    {
        var page = Page(Change($"POST {Route}/cancel", "Cancel"), $"""
            <div id='progress' data-live>{Counts(activity)}</div>
            <p class='aside'>A cell is one candidate model, fitted without some assets and scored on them. The sweep
            goes on if you close this page.</p>
            <div id='activity' data-live>{ActivityFigures.Of(activity, isEmbedded)}</div>
            """);
        return page with { LiveState = $"{Status.State}" };
    }

    public WebPage Stopped()
    {
        var failed = Status.State == SweepState.Failed;
        var reason = failed
            ? (Html)$"<p class='error'><b>The sweep gave no model.</b>\n{Status.Failure}</p>"
            : ReportParts.Caution(
                $"<b>The sweep was cancelled.</b> Its finished cells are kept, so it can be resumed.");
        var again = Html.When(failed && granted == Access.Write, Link(WebPage.NewSweep, "New sweep", "primary"));
        var resume = Change($"POST {Route}/resume", failed ? "Try again" : "Resume", failed ? "" : "primary");
        return Page($"{again}{resume}{Delete()}", $"{reason}{Html.When(Status.Total > 0, Counts(activity: null))}");
    }

    public WebPage Done(JobOutcome outcome, bool hasRegistry)
    {
        var report = $"{Route}/files/{SweepFiles.Report}";
        if (outcome.Sweep is not { } result)
        {
            return Page(
                $"{Link(report, "Read the report", "primary")}{Delete()}",
                $"<p class='lead'>This is a study. It measures the error of a whole search, and has no model.</p>");
        }

        var summary = new SweepSummary(result);
        var forecast = Link($"{WebPage.Forecast}?model={sweep.Id}", "Forecast with it", "primary");
        var register = Html.When(hasRegistry && granted == Access.Write, Action(
            $"POST {Route}/register",
            "Register it",
            question: "Add this model to the registry? It becomes current if it passes a retraining's checks.",
            then: WebPage.Models));
        return Page($"{forecast}{Link(report, "Read the report")}{register}{Delete()}", $"""
            <section><h2>{summary.Headline}</h2>{summary.ToHtml()}{RanksFigure.Of(result)}</section>
            {Html.When(result.Notices.Count > 0, $"<h3>Notes</h3>{Notices(result.Notices)}")}
            <h3>Files</h3>
            <ul class='downloads'>
            {Download(ModelFile.Name, "the model, for forecasts elsewhere")}
            {Download(SweepFiles.Candidates, "the score of every candidate")}
            {Download(SweepFiles.Result, "the result, for a script")}
            {Download(SweepFiles.Report, "the report, which opens offline")}
            </ul>
            """);
    }

    private WebPage Page(Html actions, Html body)
    {
        var command = sweep.Label is { } label
            ? Command(CommandLine.Of(["sweep", .. label.Arguments, CommandLine.Flag(ServerKeys.Out), "results"]))
            : Html.Empty;
        return new WebPage(sweep.Name, WebPage.Sweeps, $"""
            {Heading(sweep.Name, actions)}
            <p class='aside'>{Badge(Status.State)} Submitted {When(Status.Submitted)} · {sweep.Id}</p>
            {body}
            {command}
            """);
    }

    private Html Counts(JobActivity? activity)
    {
        var score = activity is null
            ? Number(Status.BestScore)
            : Score(Status.BestScore ?? activity.Grid.Min(entry => entry.Score), (Metric)activity.Metric);
        var metric = activity is null ? "score" : Words.Of((Metric)activity.Metric);
        var share = Status.Total == 0 ? 0 : (int)(100L * Status.Done / Status.Total);
        var leader =
            Status.Best is { } best ? (Html)$"The best factors so far have <b>{Describe(best)}</b>." : Html.Empty;
        var note = Status switch
        {
            { State: not SweepState.Running } => "",
            { Total: 0 } => "Loading the data. ",
            _ when Status.Done == Status.Total => "These cells are done, and the next step is being prepared. ",
            _ => "",
        };
        return $"""
            {Progress(Status.Done, Status.Total)}
            <div class='tiles'>
            {ReportParts.Tile($"{share}%", $"{Count(Status.Done)} of {Count(Status.Total, "cell")} are done")}
            {ReportParts.Tile($"Round {Math.Max(Status.Round, 1)}", "each round adds cells")}
            {ReportParts.Tile(score, $"lowest {metric} in the grid")}
            {ReportParts.Tile(Count(Status.Failed), "cells could not be fitted")}
            </div>
            <p>{note}{leader}</p>
            """;
    }

    private Html Change(string request, string text, string style = "") =>
        Html.When(granted == Access.Write, Action(request, text, style));

    private Html Delete() => Html.When(
        granted == Access.Write,
        Action(
            $"DELETE {Route}", "Delete", "danger", "Delete this sweep, with its model and results?", WebPage.Sweeps));

    private Html Download(string name, string meaning) =>
        $"<li><a href='{Route}/files/{name}' download>{name}</a><small>{meaning}</small></li>";
}
