using GridCV.Contracts.Messages;
using GridCV.Engine;
using GridCV.Engine.Cells;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using GridCV.Reports.SweepPage;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Server.Pages;

/// <summary>A running sweep's heads and grid of scores, and the silos that work on it.</summary>
internal static class ActivityFigures
{
    private const int MaxRanksPerMode = 8;

    public static Html Of(JobActivity? activity, bool isEmbedded) => activity is null
        ? Html.Empty
        : $"""
            <section>{Heads(activity.Heads ?? [], (Metric)activity.Metric)}
            {Grid(activity.Grid, (Metric)activity.Metric)}{Silos(activity.Silos, isEmbedded)}</section>
            """;

    private static Html Heads(HeadScore[] heads, Metric metric) => HeadsFigure.Of(
        Array.ConvertAll(heads, one => new CandidateScore
        {
            Candidate = one.Factors.ToCandidate(),
            Head = one.Head.Name,
            Settings = new HeadChoice(one.Head.Name, one.Head.Settings).Values(),
            Round = 0,
            Score = one.Score,
            FoldScores = [],
        }),
        metric,
        row => $"{(row.Score is null ? "out" : "running")}",
        "The heads so far");

    private static Html Grid(RankScore[] grid, Metric metric)
    {
        if (grid.Length < 2)
        {
            return Html.Empty;
        }

        var byRanks = grid.ToDictionary(entry => (entry.P1, entry.P2, entry.P3));
        var lowest = grid.Min(entry => entry.Score);
        var p1 = Lowest(entry => entry.P1);
        var p2 = Lowest(entry => entry.P2);
        var p3 = Lowest(entry => entry.P3);
        var panels = RanksFigure.Panels(p1, p2, p3, Cell);
        return ReportParts.Figure("Scores so far", $"{panels}{RanksFigure.Legend(metric)}", $"""
            The {Words.Of(metric)} of the best candidate with each set of ranks, on the folds that are done. The ranks
            P1, P2 and P3 say how many patterns a model may use. The leader is outlined.
            {ReportParts.TruncationNote(p1.Count * p2.Count * p3.Count, grid.Length, "the lowest ranks")}
            """);

        List<int> Lowest(Func<RankScore, int> mode) => [.. grid.Select(mode).Distinct().Order().Take(MaxRanksPerMode)];

        Html Cell(Ranks ranks) => byRanks.GetValueOrDefault((ranks.P1, ranks.P2, ranks.P3)) switch
        {
            null => $"<td class='blank' title='Not tried'>{Absent}</td>",
            { Score: { } score } => $"""
                <td class='{RanksFigure.StyleOf(score, lowest!.Value, metric)}{(score == lowest ? " chosen" : "")}'>
                {Score(score, metric)}</td>
                """,
            _ => $"<td class='waiting' title='No score yet'>…</td>",
        };
    }

    private static Html Silos(SiloActivity[] silos, bool isEmbedded)
    {
        var most = Math.Max(1, silos.Select(silo => silo.CellsDone).DefaultIfEmpty().Max());
        var rows = Html.Each(silos.OrderBy(silo => silo.Address, StringComparer.Ordinal), silo => $"""
            <span>{(isEmbedded ? "This server" : silo.Address)}, {Count(silo.Threads, "thread")}</span>
            <svg aria-hidden='true'><rect height='100%' width='{100.0 * silo.CellsDone / most}%' rx='2'/></svg>
            <span>{Count(silo.CellsDone)} done, {Count(silo.CellsInFlight)} in hand</span>
            """);
        return Html.When(silos.Length > 0, ReportParts.Figure(
            "Silos at work",
            $"<div class='bars'>{rows}</div>",
            $"A silo is a process that computes cells. The counts start again when a sweep is resumed."));
    }
}
