using System.Text.Json.Nodes;
using GridCV.Engine.Assessing;
using GridCV.Engine.Results;
using GridCV.Formats.Output;

namespace GridCV.Formats.Results;

/// <summary>The files that a finished study leaves in a folder.</summary>
internal static class StudyFiles
{
    public const string Result = "study.json";

    /// <summary>The report's path. It has another name if the folder holds a sweep's report.</summary>
    public static string ReportIn(string folder) =>
        Path.Combine(folder, File.Exists(Path.Combine(folder, SweepFiles.Result)) ? "study.html" : SweepFiles.Report);

    public static void Write(string folder, StudyResult result, string report, JsonObject options)
    {
        var assessment = new StudyAssessment(result);
        var json = new JsonObject
        {
            ["format"] = JsonOutput.Format,
            ["id"] = result.Id,
            ["outerFolds"] = result.OuterFolds,
            ["methods"] = JsonOutput.List(result.Methods, method => ToJson(method, assessment)),
            ["cells"] = JsonOutput.Of(result.Cells),
            ["options"] = options,
            ["notices"] = JsonOutput.List(result.Notices, notice => notice),
            ["cautions"] = JsonOutput.List(result.Cautions, caution => caution.ToString()),
        };
        AtomicFile.WriteAll(
            FileContent.Text(ReportIn(folder), report), JsonOutput.File(Path.Combine(folder, Result), json));
    }

    private static JsonObject ToJson(MethodResult method, StudyAssessment assessment)
    {
        var json = new JsonObject
        {
            ["name"] = method.Name,
            ["medianError"] = JsonOutput.Number(method.MedianError),
            ["iqr"] = JsonOutput.Number(method.Iqr),
            ["failure"] = method.Failure,
            ["chosen"] = JsonOutput.List(method.Chosen, JsonOutput.Of),
            ["errors"] = JsonOutput.List(method.Errors, error => JsonOutput.Number(error)),
        };
        AssessmentJson.AddRisk(json, assessment.RiskOf(method));
        return json;
    }
}
