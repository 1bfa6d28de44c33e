using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>The table of candidates, and why some failed.</summary>
internal static class CandidatesSection
{
    // The default grid with all its views and refinements has 2,784 candidates.
    private const int MaxScored = 2800;
    private const int MaxFailed = 500;
    private const int MaxReasons = 5;
    private const int MaxReasonLength = 300;

    public static ReportSection Of(SweepResult result)
    {
        var failed = result.Candidates.Where(candidate => candidate is { Score: null, Dropped: false }).ToList();
        var dropped = result.Candidates.Count(candidate => candidate.Dropped);
        List<CandidateScore> rows =
        [
            .. result.Candidates.Where(row => row.Score is not null)
                .OrderBy(row => row.Rank ?? int.MaxValue)
                .Take(MaxScored),
            .. failed.Take(MaxFailed),
        ];
        var table = HtmlTable.Of(
            "Candidates",
            rows,
            HtmlTable.Exact<CandidateScore>("Place", row => row.Rank),
            HtmlTable.Number<CandidateScore>(
                Describe(result.Metric), row => row.Score, score => Score(score, result.Metric, 4)),
            HtmlTable.Exact<CandidateScore>("Alpha", row => row.Candidate.Alpha),
            HtmlTable.Text<CandidateScore>("Ranks", row => $"{row.Candidate.Ranks.ToString()}"),
            result.Candidates.Any(row => row.Candidate.View != View.Plain)
                ? HtmlTable.Text<CandidateScore>("View", row => $"{Names.Of(row.Candidate.View)}")
                : null,
            result.Options.Distributions.Count > 1
                ? HtmlTable.Text<CandidateScore>("Law", row => $"{Words.Of(row.Candidate.Law)}")
                : null,
            HtmlTable.Number<CandidateScore>(
                "Standard error", row => row.StandardError, error => Score(error, result.Metric, 2)),
            HtmlTable.Exact<CandidateScore>("Round", row => row.Round),
            HtmlTable.Text<CandidateScore>("Status", row => Status(row, result.Best)));
        var leftOut =
            ReportParts.TruncationNote(
                rows.Count, result.Candidates.Count - dropped, "the best, and the first that failed");
        return new("candidates", "Candidates", $"""
            {Failures(failed)}
            {Html.When(dropped > 0, $"<p>The race dropped {Count(dropped, "candidate")} after their first folds.</p>")}
            <p class='aside'>Select a heading to sort.{leftOut}
            <code>cv_results.csv</code> has every candidate, with its score in each fold.</p>
            {table}
            """);
    }

    private static Html Status(CandidateScore row, CandidateScore best) => row switch
    {
        { Score: null } => $"<span class='reason'><span class='flag'>failed:</span> {Reason(row)}</span>",
        _ when row.Candidate == best.Candidate => $"<b>chosen</b>",
        { FoldsAtIterationLimit: > 0 } => $"{Count(row.FoldsAtIterationLimit, "fold")} at the iteration limit",
        _ => Html.Empty,
    };

    private static Html Failures(List<CandidateScore> failed)
    {
        var reasons = failed.GroupBy(Reason).OrderByDescending(group => group.Count()).ToList();
        return Html.When(failed.Count > 0, $"""
            <p>{Count(failed.Count, "candidate")} failed and could not win.{ReportParts.TruncationNote(
                MaxReasons, reasons.Count, "the commonest reasons")}</p>
            <ul>{Html.Each(reasons.Take(MaxReasons), group => $"<li>{Count(group.Count())} × {group.Key}</li>")}</ul>
            """);
    }

    private static string Reason(CandidateScore row) => Shorten(row.Failure ?? "It has no score.", MaxReasonLength);
}
