using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Engine.Scoring;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Output;

/// <summary>
/// What the JSON results have in common. Their fields are spelt out, so renaming a property breaks no script.
/// </summary>
internal static class JsonOutput
{
    /// <summary>The <c>format</c> field. Adding a field does not raise it.</summary>
    public const int Format = 1;

    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Text(JsonNode json) => json.ToJsonString(Layout);

    public static FileContent File(string path, JsonNode json) => FileContent.Text(path, Text(json) + "\n");

    public static void Write(string path, JsonNode json) => AtomicFile.Write(path, File(path, json).Write);

    /// <summary>JSON has no infinity or NaN; they become null.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];

    public static JsonObject Of(Candidate candidate) => new()
    {
        ["alpha"] = candidate.Alpha,
        ["p1"] = candidate.Ranks.P1,
        ["p2"] = candidate.Ranks.P2,
        ["p3"] = candidate.Ranks.P3,
        ["distribution"] = Names.Of(candidate.Law),
        ["view"] = Names.Of(candidate.View),
    };

    public static JsonObject Of(CellCounts cells) =>
        new() { ["total"] = cells.Total, ["reused"] = cells.Reused, ["failed"] = cells.Failed };

    public static JsonObject Of(Accuracy accuracy) => new()
    {
        ["assets"] = accuracy.Assets,
        ["medianError"] = Number(accuracy.MedianError),
        ["meanError"] = Number(accuracy.MeanError),
        ["iqr"] = Number(accuracy.Iqr),
        ["rmse"] = Number(accuracy.Rmse),
        ["coverage"] = Number(accuracy.Coverage),
        ["logLikelihood"] = Number(accuracy.LogLikelihood),
        ["censored"] = accuracy.Censored,
        ["flagged"] = accuracy.Flagged,
        ["ageOnly"] = new JsonObject
        {
            ["medianError"] = Number(accuracy.AgeOnlyMedianError),
            ["meanError"] = Number(accuracy.AgeOnlyMeanError),
            ["rmse"] = Number(accuracy.AgeOnlyRmse),
        },
    };
}
