using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Formats.Results;
using GridCV.Reports.StudyPage;
using GridCV.Reports.SweepPage;
using GridCV.Workflows.Options;

namespace GridCV.Workflows.Sweeping;

/// <summary>Writes the files of a finished sweep or study, with its report.</summary>
internal static class ResultFiles
{
    public static void Write(string folder, JobOutcome outcome)
    {
        if (outcome.Study is { } study)
        {
            StudyFiles.Write(folder, study, StudyReport.Render(study), SweepOptionTable.All.ToJson(study.Options));
        }
        else
        {
            // The report is drawn on another core while the other files are written.
            var report = Task.Run(() => SweepReport.Render(outcome.Sweep!));
            Write(folder, outcome.Sweep!, () => report.GetAwaiter().GetResult());
        }
    }

    public static void Write(string folder, SweepResult result, Func<string> report) =>
        SweepFiles.Write(folder, result, report, SweepOptionTable.All.ToJson(result.Options));
}
