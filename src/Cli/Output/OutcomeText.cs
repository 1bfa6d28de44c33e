using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Jobs;
using GridCV.Engine.Results;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Results;
using GridCV.Workflows;

namespace GridCV.Cli.Output;

/// <summary>Sums up a finished sweep or study whose files are in a folder.</summary>
internal static class OutcomeText
{
    public static string Of(JobOutcome outcome, string folder) =>
        outcome.Sweep is { } sweep ? Of(sweep, folder) : Of(outcome.Study!, folder);

    public static string Of(SweepResult result, string folder)
    {
        var assessment = ModelAssessment.Of(result);
        var score = Words.Figure(result.Best.Score);
        var table = TextLayout.Table([
            ["Best", $"{Words.Of(result.Best.Candidate)}, {Names.Of(result.Best.Candidate.Law)}"],
            ["Score", $"{score} ({Words.Of(result.Metric)}; optimistic if it is the best of many)"],
            .. BlendRows(result.Blend),
            .. AssessmentText.Brief(assessment.Details, TimeUnits.Of(result.Model)),
            ["Cells", $"{Of(result.Cells)}, in {Words.GroupedCount(result.Rounds.Count, "round")}"],
            ["Model", Path.Combine(folder, ModelFile.Name)],
            ["Report", Path.Combine(folder, SweepFiles.Report)]]);
        return table + AssessmentText.Warnings(assessment.Cautions);
    }

    public static string Of(StudyResult result, string folder)
    {
        var assessment = new StudyAssessment(result);
        var errors = assessment.HasEnoughFailures;
        var risks = assessment.Censored > 0;
        var ofFailed = risks ? " of the failed" : "";
        var methods = TextLayout.Table([
            Row("Method", [$"Median error{ofFailed}", "IQR"], ["Concordance", $"AUC within {assessment.Within}"], ""),
            .. result.Methods.Select(method => Row(
                method.Name,
                [Words.Percent(method.MedianError), Words.Percent(method.Iqr)],
                [Words.Figure(assessment.RiskOf(method)?.Concordance), Words.Figure(assessment.HorizonOf(method)?.Auc)],
                method.Failure is null ? "" : $"failed: {method.Failure}"))]);
        return $"{methods}\n\n"
            + $"{TextLayout.Table([["Cells", Of(result.Cells)], ["Report", StudyFiles.ReportIn(folder)]])}";

        string[] Row(string name, string[] errorCells, string[] riskCells, string failure) =>
            [name, .. risks ? riskCells : [], .. errors ? errorCells : [], failure];
    }

    /// <summary>The weight of each kind of member; no row for a model that is the grid's winner alone.</summary>
    private static IEnumerable<string[]> BlendRows(IReadOnlyList<BlendMember> blend)
    {
        if (blend is not [{ Head: HeadKind.Landmark }])
        {
            var weights = blend.GroupBy(member => member.Head, member => member.Weight)
                .OrderByDescending(head => head.Sum()).Select(head => $"{Words.Of(head.Key)} {100 * head.Sum():F0}%");
            yield return ["Blend", string.Join(", ", weights)];
        }
    }

    private static string Of(CellCounts cells) =>
        $"{cells.Total:N0} ({cells.Reused:N0} reused, {cells.Failed:N0} failed)";
}
