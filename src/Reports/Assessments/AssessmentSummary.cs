using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Data;
using GridCV.Engine.Scoring;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;

using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.Assessments;

/// <summary>
/// The headline and the main figures of a model's assessment: its errors, or its risks if they say more.
/// </summary>
/// <param name="assessment">The assessment.</param>
/// <param name="model">The model.</param>
/// <param name="unit">The unit of the ages, if it is known.</param>
internal sealed class AssessmentSummary(Assessment assessment, Model model, string? unit)
{
    public string Headline => (Horizon, assessment.Errors, assessment.BeatsAgeAlone) switch
    {
        ({ } horizon, _, true) => $"Failures within {Within(horizon)} are foreseen with {AucPhrase(horizon)}",
        ({ } horizon, _, false) =>
            $"The {Source} add little: for failures within {Within(horizon)}, {AucPhrase(horizon)}",
        (_, null, true) => $"The {Source} help, but too few assets have failed to give the error",
        (_, null, false) => "Too few assets have failed to show that the model helps",
        (_, _, true) => $"Life is predicted with {ErrorPhrase}",
        _ => $"The {Source} add little: {ErrorPhrase}",
    };

    /// <summary>What the model reads, as a plural noun.</summary>
    public string Source => model switch
    {
        { Channels: not null } => "sensors",
        { Rows: > 1, Columns: > 1 } => "images",
        _ => "frames",
    };

    /// <summary>
    /// How the model compares with the age alone, in a sentence. Empty when that is left to a caution.
    /// </summary>
    public string Comparison => (assessment.AgeOnlyError / assessment.Error) switch
    {
        _ when !assessment.BeatsAgeAlone => "",
        _ when !assessment.HasLowerError => $"The {Source} help: the model clearly beats a guess from the asset's age.",
        > 1000 => "A guess from the asset's age is over 1,000 times as far off.",
        >= 2 and var ratio => $"A guess from the asset's age is {Number(ratio, 2)} times as far off.",
        var ratio => $"Its error is {Percent(1 - (1 / ratio))} lower than that of a guess from the asset's age.",
    };

    /// <summary>What the figures mean, and how running assets are counted.</summary>
    public string Definitions
    {
        get
        {
            var running = Count(assessment.Plain.Censored, "asset");
            var measure = Horizon is null
                ? "Error is |predicted − true| / true life."
                : "The AUC is the chance that an asset about to fail is given a higher risk than one that is not: "
                    + "0.5 is a coin toss, and 1 is perfect.";
            return assessment.Plain.Censored == 0 ? measure
                : assessment.Errors is not null ? $"{measure} The figures allow for the {running} still running."
                : $"{measure} The figures allow for the {running} still running. No error of the life is given, "
                    + "because the assets that have failed so far are the earliest, and would misrepresent the rest.";
        }
    }

    private HorizonAccuracy? Horizon => assessment.LeadsWithRisk ? assessment.Risk!.MainHorizon : null;

    private string ErrorName => Words.Of(assessment.Metric);

    private string ErrorPhrase =>
        $"{(assessment.Metric == Metric.Rmse ? "an" : "a")} {ErrorName} of {Error(assessment.Error)}, "
        + $"against {Error(assessment.AgeOnlyError)} from age alone";

    public static Html ToHtml(Caution caution) => ReportParts.Caution($"<b>{caution.Finding}</b> {caution.Advice}");

    public Html Tiles() => Horizon is { } horizon ? RiskTiles(horizon, assessment.Risk!)
        : assessment.Errors is { } errors ? ErrorTiles(errors)
        : Html.Empty;

    private Html ErrorTiles(Accuracy errors)
    {
        var inside = $"of failures fell inside their {ExactPercent(assessment.Level)} interval";
        var other = assessment.Metric == Metric.Rmse
            ? Tile(Percent(errors.MedianError), "median error, as a share of the true life")
            : Tile(Number(errors.Rmse), $"RMSE, in {unit ?? "the lives' unit"}");
        return $"""
            <div class='tiles'>
            {Tile(Error(assessment.Error), $"{ErrorName} on held-out assets")}
            {Tile(Error(assessment.AgeOnlyError), $"{ErrorName} knowing only the age")}
            {Tile(Percent(assessment.Coverage), inside)}
            {other}
            </div>
            """;
    }

    private Html RiskTiles(HorizonAccuracy horizon, RiskAccuracy risk)
    {
        var observed = $"of forecasts were followed by such a failure; the model expected {Percent(horizon.Expected)}";
        var early = $"of lives ended before their interval began; {ExactPercent(risk.PromisedEarlyShare)} is right";
        return $"""
            <div class='tiles'>
            {Tile(Number(horizon.Auc, 2), $"AUC for failing within {Within(horizon)}")}
            {Tile(Percent(horizon.Observed), observed)}
            {Html.When(risk.EarlyShare is not null, Tile(Percent(risk.EarlyShare), early))}
            {Tile($"{Count(assessment.Failures)} of {Count(assessment.Plain.Assets)}", "assets have failed")}
            </div>
            """;
    }

    private static string AucPhrase(HorizonAccuracy horizon) =>
        $"an AUC of {Number(horizon.Auc, 2)}, against {Number(horizon.AgeOnlyAuc, 2)} from age alone";

    private string Within(HorizonAccuracy horizon) => WithUnit(Exact(horizon.Within), unit);

    private string Error(double? error) => Score(error, assessment.Metric, assessment.Metric == Metric.Rmse ? 3 : 2);
}
