using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Engine.Results;
using GridCV.Engine.Scoring;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Formats.Results;

namespace GridCV.Cli.Output;

/// <summary>Sums up a finished sweep or study whose files are in a folder.</summary>
internal static class OutcomeText
{
    public static string Of(JobOutcome outcome, string folder) =>
        outcome.Sweep is { } sweep ? Of(sweep, folder) : Of(outcome.Study!, folder);

    public static string Of(SweepResult result, string folder)
    {
        var heldOut = Accuracy.Of(result.OutOfFold);
        var error = Words.Percent(heldOut.MedianError);
        var ageOnly = Words.Percent(heldOut.AgeOnlyMedianError);
        var score = Words.Figure(result.Best.Score);
        return TextLayout.Table([
            ["Best", $"{Words.Of(result.Best.Candidate)}, {Names.Of(result.Best.Candidate.Law)}"],
            ["Score", $"{score} ({Words.Of(result.Metric)}; optimistic if it is the best of many)"],
            ["Held out", $"median error {error}, against {ageOnly} from the age alone"],
            ["Cells", $"{Of(result.Cells)}, in {Words.GroupedCount(result.Rounds.Count, "round")}"],
            ["Model", Path.Combine(folder, ModelFile.Name)],
            ["Report", Path.Combine(folder, SweepFiles.Report)]]);
    }

    public static string Of(StudyResult result, string folder) =>
        TextLayout.Table([
            ["Method", "Median error", "IQR", ""],
            .. result.Methods.Select(method => new[]
            {
                method.Name, Words.Percent(method.MedianError), Words.Percent(method.Iqr),
                method.Failure is null ? "" : $"failed: {method.Failure}",
            })])
        + "\n\n" + TextLayout.Table([["Cells", Of(result.Cells)], ["Report", StudyFiles.ReportIn(folder)]]);

    private static string Of(CellCounts cells) =>
        $"{cells.Total:N0} ({cells.Reused:N0} reused, {cells.Failed:N0} failed)";
}
