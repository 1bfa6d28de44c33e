using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Formats.Messages;
using GridCV.Workflows;

namespace GridCV.Cli.Output;

/// <summary>The output of <c>evaluate</c> for people.</summary>
internal static class EvaluationText
{
    public static string Of(EvaluationResult result)
    {
        var assessment = result.Assessment.Details;
        var showsRisk = result.Options.Within.Count > 0 || assessment.LeadsWithRisk;
        string?[] parts =
        [
            TextLayout.Table([.. Overall(assessment, result.Options.Cap)]),
            assessment.Errors is null ? $"{AssessmentText.TooFewFailures(assessment)}."
                : assessment.Plain.Censored > 0 ? $"The errors allow for {assessment.Plain.Censored:N0} still running."
                : null,
            showsRisk ? AssessmentText.RiskTable(assessment.Risk!.Horizons, result.Unit) : null,
            assessment.Errors is not null && result.ByFraction.Count > 0 ? ByFraction(result) : null,
            result.Modes.Count > 0 ? Modes(result.Modes) : null,
            result.Policy is { } policy ? $"{Policies(policy, result.Unit)}\n\n{PolicyWords.Verdict(policy)}" : null,
        ];
        return string.Join("\n\n", parts.OfType<string>()) + AssessmentText.Warnings(result.Assessment.Cautions);
    }

    private static IEnumerable<string[]> Overall(Assessment assessment, double? cap)
    {
        var interval = $"the {Words.Percent(assessment.Level)} interval";
        yield return [Words.GroupedCount(assessment.Plain.Assets, "asset"), "Model", "Age only"];
        if (assessment.Errors is { } errors)
        {
            var rmse = cap is null ? "RMSE" : $"RMSE, capped at {cap}";
            yield return ["Median error", Words.Percent(errors.MedianError), Words.Percent(errors.AgeOnlyMedianError)];
            yield return ["Mean error", Words.Percent(errors.MeanError), Words.Percent(errors.AgeOnlyMeanError)];
            yield return [rmse, Words.Figure(errors.Rmse), Words.Figure(errors.AgeOnlyRmse)];
            yield return ["IQR of the errors", Words.Percent(errors.Iqr), ""];
            yield return [$"Inside {interval}", Words.Percent(errors.Coverage), ""];
        }
        else
        {
            yield return [$"Ending before {interval}", Words.Percent(assessment.Risk?.EarlyShare), ""];
        }

        yield return ["Concordance", Words.Figure(assessment.Risk?.Concordance), ""];
        yield return ["Log-likelihood", Words.Figure(assessment.Plain.LogLikelihood), ""];
        yield return ["Flagged", $"{assessment.Plain.Flagged:N0}", ""];
    }

    private static string Modes(IReadOnlyList<ModeAccuracy> modes) => TextLayout.Table([
        ["Mode", "Failures", "Foreseen", "Within", "Expected", "Observed"],
        .. modes.SelectMany(mode => mode.Risk.DefaultIfEmpty().Select((risk, i) => new[]
        {
            i > 0 ? "" : mode.Mode, i > 0 ? "" : $"{mode.Failures:N0}", i > 0 ? "" : Words.Figure(mode.Foreseen),
            Words.Figure(risk?.Within), Words.Percent(risk?.Expected), Words.Percent(risk?.Observed),
        }))]);

    private static string Policies(PolicyComparison comparison, string? unit) => TextLayout.Table([
        ["Policy", PolicyWords.RateTitle(unit), "90% interval", "Replaced", "Failed", "Cost in the record"],
        .. PolicyWords.Rows(comparison, unit).Select(row => new[]
        {
            row.Name, Words.Figure(row.Outcome.Rate?.Value), PolicyWords.Range(row.Outcome.Rate),
            $"{row.Outcome.Replacements:N0}", $"{row.Outcome.Failures:N0}", Words.Figure(row.Outcome.Cost),
        })]);

    private static string ByFraction(EvaluationResult result) => TextLayout.Table([
        [
            "Life seen",
            result.Overall.Censored > 0 ? "Failed assets" : "Assets",
            "Median error",
            "Age only",
            "Inside the interval",
        ],
        .. result.ByFraction.Select(part => new[]
        {
            Words.Percent(part.Key), $"{part.Value.Assets:N0}", Words.Percent(part.Value.MedianError),
            Words.Percent(part.Value.AgeOnlyMedianError), Words.Percent(part.Value.Coverage),
        })]);
}
