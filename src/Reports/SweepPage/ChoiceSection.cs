using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>How the score varies over the grid, and so why the winner won.</summary>
internal static class ChoiceSection
{
    public static ReportSection Of(SweepResult result) => new("choice", "How it was chosen", $"""
        {Explanation(result)}
        {Views(result)}
        {AlphaFigure.Of(result)}
        {RanksFigure.Of(result)}
        {Laws(result)}
        {HeadsFigure.Of(result)}
        """);

    /// <summary>The candidate with the lowest score, or null when all of them failed.</summary>
    public static CandidateScore? Lowest(IEnumerable<CandidateScore> candidates)
    {
        CandidateScore? lowest = null;
        foreach (var candidate in candidates)
        {
            lowest = candidate.Score < (lowest?.Score ?? double.PositiveInfinity) ? candidate : lowest;
        }

        return lowest;
    }

    private static Html Explanation(SweepResult result)
    {
        var best = result.Best;
        var metric = result.Metric;
        var score =
            $"{Score(best.Score, metric)}{(best.StandardError is { } error ? $" ± {Score(error, metric, 2)}" : "")}";
        if (result.Candidates.Count == 1)
        {
            var what = result.HeadCandidates.Count > 1 ? " for the factors" : "";
            return $"<p>There was one candidate{what}. {Describe(metric)}: {score}.</p>";
        }

        var rule = result.Options.Rule == SelectionRule.OneSe
            ? "is the simplest within one standard error of the lowest score"
            : "has the lowest score, or ties with it and is simpler or less supervised";
        var close = result.Candidates.Count(other => other.Rank > 1 && other.Score <= best.Score + best.StandardError);
        var rivals = $"{Count(close, "other candidate")} came within one standard error, and would do about as well.";
        var later = result.HeadCandidates.Count > 1
            ? "These rounds choose the factors, and score them with the landmark regression. The heads follow."
            : "";
        var fve = result.Options.Fve is { } share
            ? $"Each fit took the ranks that explain {ExactPercent(share)} of the variance."
            : "";
        return $"""
            <p>{Count(result.Candidates.Count, "candidate")} were tried in {Count(result.Rounds.Count, "round")}. {fve}
            The chosen one {rule}. {Describe(metric)}: {score}. {(close > 0 ? rivals : "")} {later}</p>
            """;
    }

    private static Html Views(SweepResult result)
    {
        var rows =
            result.Candidates.OrderBy(row => row.Rank ?? int.MaxValue).DistinctBy(row => row.Candidate.View).ToList();
        var isTable = result.Model.Channels is not null;
        string Name(View view) =>
            view != View.Plain ? Words.Capitalize(Words.Of(view)) : isTable ? "Related channels" : "Pixels";
        var table = HtmlTable.Of(
            "Views",
            rows,
            HtmlTable.Text<CandidateScore>("View", row => $"{Name(row.Candidate.View)}"),
            HtmlTable.Number<CandidateScore>(
                Describe(result.Metric), row => row.Score, score => Score(score, result.Metric, 4)),
            HtmlTable.Exact<CandidateScore>("Alpha", row => row.Score is null ? null : row.Candidate.Alpha),
            HtmlTable.Text<CandidateScore>("Ranks", RanksOf));
        var meaning = isTable
            ? "The related channels are those that passed each fold's screening."
            : "Whitened pixels discount a drifting load. Sorted values also ignore where in the frame a fault lies.";
        return Html.When(rows.Count > 1, ReportParts.Figure("Views", table, $"The best candidate of each. {meaning}"));
    }

    private static Html RanksOf(CandidateScore row) =>
        $"{(row.Score is null ? "none finished" : row.Candidate.Ranks.ToString())}";

    private static Html Laws(SweepResult result)
    {
        if (result.Options.Distributions.Count < 2)
        {
            return Html.Empty;
        }

        var rows = result.Candidates.OrderBy(row => row.Rank ?? int.MaxValue).DistinctBy(row => row.Candidate.Law);
        var table = HtmlTable.Of(
            "Life distributions",
            [.. rows],
            HtmlTable.Text<CandidateScore>("Law", row => $"{Words.Of(row.Candidate.Law)}"),
            HtmlTable.Number<CandidateScore>(
                Describe(result.Metric), row => row.Score, score => Score(score, result.Metric, 4)),
            HtmlTable.Exact<CandidateScore>("Alpha", row => row.Score is null ? null : row.Candidate.Alpha),
            HtmlTable.Text<CandidateScore>("Ranks", RanksOf));
        return ReportParts.Figure("Life distributions", table, $"The best candidate of each law.");
    }
}
