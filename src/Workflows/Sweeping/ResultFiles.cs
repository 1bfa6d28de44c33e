using GridCV.Engine;
using GridCV.Formats;
using GridCV.Reports;

namespace GridCV.Workflows;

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
            Write(folder, outcome.Sweep!, SweepReport.Render(outcome.Sweep!));
        }
    }

    public static void Write(string folder, SweepResult result, string report) =>
        SweepFiles.Write(folder, result, report, SweepOptionTable.All.ToJson(result.Options));
}
