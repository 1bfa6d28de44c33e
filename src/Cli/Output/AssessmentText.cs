using GridCV.Engine.Assessing;
using GridCV.Engine.Scoring;
using GridCV.Formats.Messages;

namespace GridCV.Cli.Output;

/// <summary>A model's assessment on the terminal. Every figure allows for assets that are still running.</summary>
internal static class AssessmentText
{
    /// <summary>A few rows, each a title and a line, for a sweep's summary.</summary>
    public static IEnumerable<string[]> Brief(Assessment assessment, string? unit)
    {
        if (assessment.Errors is { } errors)
        {
            var allowance = errors.Censored > 0 ? $", allowing for {errors.Censored:N0} still running" : "";
            var ageOnly = Words.Percent(errors.AgeOnlyMedianError);
            yield return
            [
                "Held out",
                $"median error {Words.Percent(errors.MedianError)}, against {ageOnly} from the age alone{allowance}",
            ];
        }
        else
        {
            var verdict = assessment.BeatsAgeAlone ? "clearly better than the age alone; " : "";
            yield return ["Held out", $"{verdict}{TooFewFailures(assessment)}"];
        }

        if (assessment.LeadsWithRisk && assessment.Risk!.MainHorizon is { } horizon)
        {
            yield return
            [
                "Risk",
                $"within {Within(horizon, unit)}: AUC {horizon.Auc:F2}, against {horizon.AgeOnlyAuc:F2} from the age "
                + $"alone; {Words.Percent(horizon.Expected)} expected to fail, {Words.Percent(horizon.Observed)} did",
            ];
        }

        if (assessment.Errors is null && assessment.Risk is { EarlyShare: { } early } risk)
        {
            var promised = Words.Percent(risk.PromisedEarlyShare);
            yield return
            [
                "Intervals",
                $"{Words.Percent(early)} of lives end before theirs begins; {promised} is right",
            ];
        }
    }

    public static string TooFewFailures(Assessment assessment) =>
        $"{assessment.Failures:N0} of {Words.GroupedCount(assessment.Plain.Assets, "asset")} have failed, "
        + "too few to give the error of the life";

    public static string RiskTable(IReadOnlyList<HorizonAccuracy> horizons, string? unit) => TextLayout.Table([
        ["Failing within", "Failures", "Expected", "Observed", "AUC", "Age only", "Brier", "Age only"],
        .. horizons.Select(horizon => new[]
        {
            Within(horizon, unit), $"{horizon.Failures:N0}", Words.Percent(horizon.Expected),
            Words.Percent(horizon.Observed), Words.Figure(horizon.Auc), Words.Figure(horizon.AgeOnlyAuc),
            Words.Figure(horizon.Brier), Words.Figure(horizon.AgeOnlyBrier),
        })]);

    /// <summary>The cautions, each on a line of its own after an empty one; or nothing.</summary>
    public static string Warnings(IReadOnlyList<string> cautions) =>
        cautions.Count == 0 ? "" : "\n" + string.Concat(cautions.Select(caution => $"\nWARNING: {caution}"));

    private static string Within(HorizonAccuracy horizon, string? unit) =>
        Words.WithUnit(Words.Number(horizon.Within), unit);
}
