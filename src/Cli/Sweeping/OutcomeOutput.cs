using GridCV.Engine;
using GridCV.Formats;
using GridCV.Reports;

namespace GridCV.Cli;

/// <summary>Writes a finished sweep or study into a folder, and sums it up on standard output.</summary>
internal static class OutcomeOutput
{
    public static void Write(JobOutcome outcome, string folder)
    {
        if (outcome.Sweep is { } sweep)
        {
            SweepFiles.Write(folder, sweep, SweepReport.Render(sweep));
            Terminal.Result(Summary(sweep, folder));
        }
        else if (outcome.Study is { } study)
        {
            StudyFiles.Write(folder, study, StudyReport.Render(study));
            Terminal.Result(Summary(study, folder));
        }
    }

    public static string Summary(SweepResult result, string folder)
    {
        var heldOut = Accuracy.Of(result.OutOfFold);
        var (error, ageOnly) = (Wording.Percent(heldOut.MedianError), Wording.Percent(heldOut.AgeOnlyMedianError));
        return Wording.Table([
            ["Best", $"{Wording.Of(result.Best.Candidate)}, {Names.Of(result.Best.Candidate.Law)}"],
            ["Score", $"{Wording.Figure(result.Best.Score)} ({Wording.Of(result.Metric)}; optimistic if it is the best of many)"],
            ["Held out", $"median error {error}, against {ageOnly} from the age alone"],
            ["Cells", $"{Summary(result.Cells)}, in {Wording.Count(result.Rounds.Count, "round")}"],
            ["Model", Path.Combine(folder, ModelFile.Name)],
            ["Report", Path.Combine(folder, SweepFiles.Report)]]);
    }

    private static string Summary(StudyResult result, string folder) =>
        Wording.Table([
            ["Method", "Median error", "IQR", ""],
            .. result.Methods.Select(method => new[]
            {
                method.Name, Wording.Percent(method.MedianError), Wording.Percent(method.Iqr),
                method.Failure is null ? "" : $"failed: {method.Failure}",
            })])
        + "\n\n" + Wording.Table([["Cells", Summary(result.Cells)], ["Report", StudyFiles.ReportIn(folder)]]);

    private static string Summary(CellCounts cells) => $"{cells.Total:N0} ({cells.Reused:N0} reused, {cells.Failed:N0} failed)";
}
