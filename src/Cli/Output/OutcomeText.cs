using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Jobs;
using GridCV.Engine.Options;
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
        var scorer = result.Blend is [{ Head: HeadKind.Landmark }] ? "" : " of a regression on those factors";
        var part = result.Model.ModeModels is { AreParts: true } ? $", for the part {result.Modes[0].Name}" : "";
        var table = TextLayout.Table([
            ["Best", $"{Words.Of(result.Best.Candidate)}, {Names.Of(result.Best.Candidate.Law)}{part}"],
            ["Score", $"{score} ({Words.Of(result.Metric)}{scorer}; optimistic if it is the best of many)"],
            .. BlendRows(result.Blend),
            .. ChannelRows(result.Channels),
            .. AssessmentText.Brief(assessment.Details, TimeUnits.Of(result.Model)),
            .. ModeSummary.Of(result).Select((mode, i) => new[]
            {
                i == 0 ? "Modes" : "", $"{mode.Name}, {Words.Count(mode.Failures, "failure")}: {ModeWords.Of(mode)}",
            }),
            .. SearchRows(result),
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
            + $"{TextLayout.Table([["Cells", Of(result.Cells)], ["Report", StudyFiles.ReportIn(folder)]])}"
            + AssessmentText.Warnings([.. result.Cautions.Select(caution => caution.ToString())]);

        string[] Row(string name, string[] errorCells, string[] riskCells, string failure) =>
            [name, .. risks ? riskCells : [], .. errors ? errorCells : [], failure];
    }

    /// <summary>
    /// The weight of each head, and then the members that count. No row for a model that is the grid's winner alone.
    /// </summary>
    private static IEnumerable<string[]> BlendRows(IReadOnlyList<BlendMember> blend)
    {
        const double MinShown = 0.05;
        if (blend is [{ Head: HeadKind.Landmark }])
        {
            yield break;
        }

        string Weights(Func<BlendMember, double> weightOf) => string.Join(", ", blend
            .GroupBy(member => member.Name, weightOf).OrderByDescending(head => head.Sum())
            .Select(head => $"{Words.OfHead(head.Key)} {100 * head.Sum():F0}%"));
        static double Near(BlendMember member) => member.NearTermWeight ?? member.Weight;
        yield return ["Blend", Weights(member => member.Weight)];
        foreach (var member in blend.Where(one => one is { Weight: >= MinShown, Candidate: not null })
            .OrderByDescending(one => one.Weight))
        {
            var settings = member.Settings.Count > 0 ? $" ({Words.OfSettings(member.Settings)})" : "";
            var factors = Words.Of(member.Candidate!.Value);
            yield return ["", $"{100 * member.Weight,3:F0}% {Words.OfHead(member.Name)}{settings} on {factors}"];
        }

        // Sensors that warn only shortly before a failure have all their weight there.
        if (blend.Any(member => member.Head == HeadKind.Age && member.Weight - Near(member) > 0.25))
        {
            yield return ["Near term", Weights(Near)];
        }
    }

    private static IEnumerable<string[]> ChannelRows(ChannelUse? channels)
    {
        if (channels is not null)
        {
            var used = Words.Some(channels.Used.Select(one => $"{one.Name} {100 * one.Share:F0}%"));
            yield return ["Channels", $"{channels.Used.Count:N0} used: {used}"];
        }

        if (channels is { Ignored.Count: > 0 })
        {
            yield return ["", $"{channels.Ignored.Count:N0} ignored: {Words.Some(channels.Ignored)}"];
        }
    }

    private static IEnumerable<string[]> SearchRows(SweepResult result)
    {
        if (result.HeadCandidates.Count(candidate => candidate.Head != HeadNames.Age) is > 0 and var heads)
        {
            var grid = Words.GroupedCount(result.Candidates.Count, "candidate");
            var folds = result.Options.Folds;
            yield return ["Search", $"{grid} for the factors, then {heads:N0} for the heads, on {folds} folds"];
        }
    }

    private static string Of(CellCounts cells) =>
        $"{cells.Total:N0} ({cells.Reused:N0} reused, {cells.Failed:N0} failed)";
}
