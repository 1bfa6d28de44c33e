using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using GridCV.Reports.SweepPage;
using GridCV.Workflows.Options;

namespace GridCV.Server.Pages;

/// <summary>A finished sweep, with the hash of its data.</summary>
internal sealed record ComparedSweep(LabelledSweep Sweep, SweepResult Result, string? DatasetHash);

/// <summary>Two sweeps side by side: what differs between them, and what each found.</summary>
internal static class ComparePage
{
    public static WebPage Of(ComparedSweep first, ComparedSweep second) => new("Two sweeps", WebPage.Sweeps, $"""
        <h1>Two sweeps</h1>
        {Comparability(first, second)}
        {Differences(first, second)}
        <div class='side-by-side'>{Side("A", first)}{Side("B", second)}</div>
        """);

    private static Html Comparability(ComparedSweep first, ComparedSweep second)
    {
        if (first.DatasetHash != second.DatasetHash)
        {
            return ReportParts.Caution($"""
                <b>These sweeps have different data</b>, or read it differently. A lower error may only mean that the
                data is easier.
                """);
        }

        return ScoringOf(first.Result) != ScoringOf(second.Result)
            ? ReportParts.Caution($"<b>These sweeps were scored in different ways</b>, so their scores do not compare.")
            : $"<p class='lead'>Both have the same data and were scored in the same way, so their figures compare.</p>";
    }

    private static string ScoringOf(SweepResult result) =>
        $"{result.Metric} {result.Options.Fit.Protocol} {string.Join(' ', result.Options.ScoreAt)}";

    private static Html Differences(ComparedSweep first, ComparedSweep second)
    {
        var firstOptions = SweepOptionTable.All.ToJson(first.Result.Options);
        var secondOptions = SweepOptionTable.All.ToJson(second.Result.Options);
        var options = firstOptions.Select(option => option.Key).Union(secondOptions.Select(option => option.Key))
            .Where(key => !JsonNode.DeepEquals(firstOptions[key], secondOptions[key]))
            .Select(key => Row($"Option {key}", Show(firstOptions[key]), Show(secondOptions[key])));
        return $"""
            <div class='table'><div class='scroll' role='region' tabindex='0' aria-label='Differences'>
            <table class='wrapped'><thead><tr><td></td><th scope='col'>A</th><th scope='col'>B</th></tr></thead><tbody>
            {Both("Data", side => side.Sweep.Name)}
            {Both("Model", side => BlendSection.Name(side.Result.Blend))}
            {Both("Best of the grid", side => ReportText.Describe(side.Result.Best.Candidate))}
            {Both("Its score", side => ScoreOf(side.Result))}
            {Both("Candidates", side => ReportText.Count(side.Result.Candidates.Count))}
            {Html.Each(options, row => row)}
            </tbody></table></div></div>
            """;

        Html Both(string title, Func<ComparedSweep, string> value) => Row(title, value(first), value(second));
    }

    private static string ScoreOf(SweepResult result) =>
        $"{Words.Of(result.Metric)} {ReportText.Score(result.Best.Score, result.Metric)}, with a standard error of "
        + ReportText.Score(result.Best.StandardError, result.Metric, digits: 2);

    private static Html Row(string title, string first, string second) =>
        $"<tr><th scope='row'>{title}</th><td>{first}</td><td>{second}</td></tr>";

    private static string Show(JsonNode? value) =>
        value is JsonArray items ? string.Join(", ", items) : value?.ToString() ?? ReportText.Absent;

    private static Html Side(string letter, ComparedSweep side)
    {
        var summary = new SweepSummary(side.Result);
        return $"""
            <section><h2><span class='step'>{letter}</span>
            <a href='/sweeps/{side.Sweep.Id}'><bdi>{side.Sweep.Name}</bdi></a></h2>
            <h3>{summary.Headline}</h3>{summary.ToHtml()}{RanksFigure.Of(side.Result)}</section>
            """;
    }
}
