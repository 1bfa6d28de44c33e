using GridCV.Engine;
using GridCV.Engine.Cells;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>The candidates of the later rounds: each head with some settings, and how far it came.</summary>
internal static class HeadsFigure
{
    private const int MaxRows = 500;

    public static Html Of(SweepResult result)
    {
        Html Status(CandidateScore row) => row switch
        {
            { Failure: { } reason } =>
                $"<span class='reason'><span class='flag'>failed:</span> {Shorten(reason, 300)}</span>",
            { Dropped: true } => $"dropped",
            _ when result.Blend.Any(member => IsOf(row, member)) => $"<b>in the model</b>",
            _ => Html.Empty,
        };

        return Of(result.HeadCandidates, result.Metric, Status, "How the heads were tuned");
    }

    /// <summary>The table, with those that came furthest first. Empty if the age alone is the only row.</summary>
    public static Html Of(
        IReadOnlyList<CandidateScore> candidates, Metric metric, Func<CandidateScore, Html> status, string title)
    {
        static double Folds(CandidateScore row) => row.FoldScores.Count(score => score is not null);
        static bool HasFactors(CandidateScore row) => row.Head != HeadChoice.Age.Name;
        var table = HtmlTable.Of(
            title,
            [.. candidates.OrderBy(row => row.Score ?? double.PositiveInfinity).ThenByDescending(Folds).Take(MaxRows)],
            HtmlTable.Text<CandidateScore>("Head", row => $"{Words.Capitalize(Words.OfHead(row.Head))}"),
            HtmlTable.Text<CandidateScore>("Settings", row => $"{Words.OfSettings(row.Settings)}"),
            HtmlTable.Text<CandidateScore>("Factors", row => $"{(HasFactors(row) ? Words.Of(row.Candidate) : "")}"),
            HtmlTable.Number<CandidateScore>(Describe(metric), row => row.Score, score => Score(score, metric, 4)),
            candidates.Any(row => row.FoldScores.Count > 0)
                ? HtmlTable.Exact<CandidateScore>("Folds", row => Folds(row))
                : null,
            HtmlTable.Text("Status", status));
        return Html.When(candidates.Any(HasFactors), ReportParts.Figure(title, table, $"""
            Each head is tried with several settings, on the factors that did best in the grid. After every few folds
            only the best third go on. That choice goes by the likelihood of the held-out lives, which judges the whole
            forecast and not only its median. {ReportParts.TruncationNote(MaxRows, candidates.Count, "the best")}
            """));
    }

    private static bool IsOf(CandidateScore row, BlendMember member) =>
        row.Head == member.Name && row.Candidate == (member.Candidate ?? row.Candidate)
        && HeadChoice.TextOf(row.Settings) == HeadChoice.TextOf(member.Settings);
}
