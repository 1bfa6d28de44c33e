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
        {AlphaFigure.Of(result)}
        {RanksFigure.Of(result)}
        {Laws(result)}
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
            return $"<p>There was one candidate. {Describe(metric)}: {score}.</p>";
        }

        var rule = result.Options.Rule == SelectionRule.OneSe
            ? "is the simplest within one standard error of the lowest score"
            : "has the lowest score, or ties with it and is simpler or less supervised";
        var close = result.Candidates.Count(other => other.Rank > 1 && other.Score <= best.Score + best.StandardError);
        var rivals = $"{Count(close, "other candidate")} came within one standard error, and would do about as well.";
        var fve = result.Options.Fve is { } share
            ? $"Each fit took the ranks that explain {ExactPercent(share)} of the variance."
            : "";
        return $"""
            <p>{Count(result.Candidates.Count, "candidate")} were tried in {Count(result.Rounds.Count, "round")}. {fve}
            The chosen one {rule}. {Describe(metric)}: {score}. {(close > 0 ? rivals : "")}</p>
            """;
    }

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
            HtmlTable.Text<CandidateScore>(
                "Ranks", row => $"{(row.Score is null ? "none finished" : row.Candidate.Ranks.ToString())}"));
        return ReportParts.Figure("Life distributions", table, $"The best candidate of each law.");
    }
}
