using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Cells;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;

namespace GridCV.Formats.Results;

/// <summary>The files that a finished sweep leaves in a folder.</summary>
internal static class SweepFiles
{
    public const string Result = "result.json";
    public const string Candidates = "cv_results.csv";
    public const string Report = "report.html";

    /// <summary>
    /// Writes all the files or none. The result file comes last, so that a script which finds this sweep's id in it
    /// also finds the others.
    /// </summary>
    public static void Write(string folder, SweepResult result, Func<string> report, JsonObject options) =>
        AtomicFile.WriteAll(
            new FileContent(Path.Combine(folder, Candidates), file => WriteCandidates(file, result)),
            new FileContent(Path.Combine(folder, ModelFile.Name), result.Model.Save),
            FileContent.Text(Path.Combine(folder, Report), report),
            JsonOutput.File(Path.Combine(folder, Result), ToJson(result, options)));

    private static void WriteCandidates(Stream destination, SweepResult result)
    {
        // A result of the paper's protocol, or of an earlier release, has none of the columns that tell heads apart.
        var hasHeads = result.HeadCandidates.Count > 0;
        var folds = result.Best.FoldScores.Count;
        using var csv = new CsvWriter(destination);
        csv.Header([
            "round", "alpha", "p1", "p2", "p3", "score", "rank", "status",
            .. Enumerable.Range(1, folds).Select(fold => $"fold{fold}"),
            "distribution", "standard_error", "folds_at_iteration_limit", "reason",
            .. hasHeads ? ["view", "head", "settings"] : Array.Empty<string>(),
            .. result.Modes.Count > 0 ? ["mode"] : Array.Empty<string>()]);

        // Where the modes are parts, the sweep's own candidates are the first part's.
        var own = result.Model.ModeModels is { AreParts: true } ? [] : result.Candidates.Concat(result.HeadCandidates);
        var ofModes = result.Modes.SelectMany(mode => mode.Candidates, (mode, row) => (row, mode.Name));
        foreach (var (row, mode) in own.Select(row => (row, "")).Concat(ofModes))
        {
            var (alpha, (p1, p2, p3), law) = row.Candidate;
            csv.Numbers(row.Round, alpha, p1, p2, p3, row.Score, row.Rank)
                .Text(row.Dropped ? "dropped" : row.Score is null ? "failed" : "ok")
                .Numbers(Enumerable.Range(0, folds).Select(row.FoldScores.ElementAtOrDefault))
                .Text(Names.Of(law)).Numbers(row.StandardError, row.FoldsAtIterationLimit)
                .Text(row.Failure?.ReplaceLineEndings(" "));
            if (hasHeads)
            {
                csv.Text(Names.Of(row.Candidate.View)).Text(row.Head).Text(HeadChoice.TextOf(row.Settings));
            }

            (result.Modes.Count > 0 ? csv.Text(mode) : csv).EndRow();
        }
    }

    private static JsonObject ToJson(SweepResult result, JsonObject options) => new()
    {
        ["format"] = JsonOutput.Format,
        ["id"] = result.Id,
        ["metric"] = Names.Of(result.Metric),
        ["best"] = ToJson(result.Best),
        ["rounds"] = JsonOutput.List(result.Rounds, round => new JsonObject
        {
            ["alphas"] = JsonOutput.List(round.Alphas, alpha => alpha),
            ["best"] = ToJson(round.Best),
        }),
        ["cells"] = JsonOutput.Of(result.Cells),
        ["refit"] = new JsonObject { ["iterations"] = result.Model.Iterations, ["stop"] = Names.Of(result.Model.Stop) },
        ["outOfFold"] = AssessmentJson.Of(Assessment.Of(result)),
        ["options"] = options,
        ["notices"] = JsonOutput.List(result.Notices, notice => notice),
        ["cautions"] = JsonOutput.List(Cautions.Of(result, Assessment.Of(result)), caution => caution.ToString()),
        ["blend"] = JsonOutput.List(result.Blend, ToJson),
        ["channels"] = result.Channels is { } channels ? ToJson(channels) : null,
        ["modes"] = JsonOutput.List(ModeSummary.Of(result), mode => new JsonObject
        {
            ["mode"] = mode.Name,
            ["failures"] = mode.Failures,
            ["outOfFold"] = mode.Assessment is { } own ? AssessmentJson.Of(own) : null,
            ["blend"] = JsonOutput.List(mode.Blend, ToJson),
            ["channels"] = mode.Channels is { } used ? ToJson(used) : null,
        }),
    };

    private static JsonObject ToJson(ChannelUse channels) => new()
    {
        ["used"] = JsonOutput.List(channels.Used, one => new JsonObject { ["name"] = one.Name, ["share"] = one.Share }),
        ["ignored"] = JsonOutput.List(channels.Ignored, name => name),
    };

    private static JsonObject ToJson(BlendMember member)
    {
        var settings = member.Candidate is { } candidate ? JsonOutput.Of(candidate) : [];
        foreach (var (name, value) in member.Settings)
        {
            settings[name] = JsonOutput.Number(value);
        }

        return new JsonObject
        {
            ["head"] = member.Name,
            ["weight"] = member.Weight,
            ["nearTermWeight"] = member.NearTermWeight,
            ["settings"] = settings,
            ["score"] = JsonOutput.Number(member.Score),
        };
    }

    private static JsonObject ToJson(CandidateScore score)
    {
        var json = JsonOutput.Of(score.Candidate);
        json["score"] = JsonOutput.Number(score.Score);
        json["standardError"] = JsonOutput.Number(score.StandardError);
        return json;
    }
}
