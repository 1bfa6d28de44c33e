using GridCV.Formats.Messages;
using GridCV.Workflows;

namespace GridCV.Cli.Output;

/// <summary>The output of <c>evaluate</c> for people.</summary>
internal static class EvaluationText
{
    public static string Of(EvaluationResult result) =>
        result.ByFraction.Count == 0 ? Overall(result) : $"{Overall(result)}\n\n{ByFraction(result)}";

    private static string Overall(EvaluationResult result)
    {
        var all = result.Overall;
        var rmse = result.Options.Cap is { } cap ? $"RMSE, capped at {cap}" : "RMSE";
        return TextLayout.Table([
            [Words.GroupedCount(all.Assets, "asset"), "Model", "Age only"],
            ["Median error", Words.Percent(all.MedianError), Words.Percent(all.AgeOnlyMedianError)],
            ["Mean error", Words.Percent(all.MeanError), Words.Percent(all.AgeOnlyMeanError)],
            [rmse, Words.Figure(all.Rmse), Words.Figure(all.AgeOnlyRmse)],
            ["IQR of the errors", Words.Percent(all.Iqr), ""],
            [$"Inside the {Words.Percent(result.Options.Level)} interval", Words.Percent(all.Coverage), ""],
            ["Log-likelihood", Words.Figure(all.LogLikelihood), ""],
            ["Flagged", $"{all.Flagged:N0}", ""]]);
    }

    private static string ByFraction(EvaluationResult result) => TextLayout.Table([
        ["Life seen", "Assets", "Median error", "Age only", "Inside the interval"],
        .. result.ByFraction.Select(part => new[]
        {
            Words.Percent(part.Key), $"{part.Value.Assets:N0}", Words.Percent(part.Value.MedianError),
            Words.Percent(part.Value.AgeOnlyMedianError), Words.Percent(part.Value.Coverage),
        })]);
}
