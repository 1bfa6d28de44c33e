using System.Text.Json.Nodes;
using GridCV.Engine.Assessing;
using GridCV.Engine.Scoring;
using GridCV.Formats.Output;

namespace GridCV.Formats.Results;

/// <summary>The accuracy fields of <c>evaluate --json</c>, <c>result.json</c> and <c>study.json</c>.</summary>
internal static class AssessmentJson
{
    /// <summary>The plain figures, and then those that allow for censoring.</summary>
    public static JsonObject Of(Assessment assessment)
    {
        var json = JsonOutput.Of(assessment.Plain);
        json["allowingForCensoring"] = assessment.Errors is { } errors ? JsonOutput.Of(errors) : null;
        json["beatsAgeAlone"] = assessment.CanBeJudged ? assessment.BeatsAgeAlone : null;
        AddRisk(json, assessment.Risk);
        return json;
    }

    public static void AddRisk(JsonObject json, RiskAccuracy? risk)
    {
        json["concordance"] = JsonOutput.Number(risk?.Concordance);
        json["earlyShare"] = JsonOutput.Number(risk?.EarlyShare);
        json["insideShare"] = JsonOutput.Number(risk?.InsideShare);
        json["likelihoodGain"] = risk?.Gain is not { } gain ? null : new JsonObject
        {
            ["perFailure"] = JsonOutput.Number(gain.PerFailure),
            ["standardError"] = JsonOutput.Number(gain.StandardError),
        };
        json["risk"] = JsonOutput.List(risk?.Horizons ?? [], Of);
    }

    private static JsonObject Of(HorizonAccuracy horizon) => new()
    {
        ["within"] = horizon.Within,
        ["auc"] = JsonOutput.Number(horizon.Auc),
        ["brier"] = JsonOutput.Number(horizon.Brier),
        ["expected"] = JsonOutput.Number(horizon.Expected),
        ["observed"] = JsonOutput.Number(horizon.Observed),
        ["forecasts"] = horizon.Forecasts.Count,
        ["failures"] = horizon.Failures,
        ["ageOnly"] = new JsonObject
        {
            ["auc"] = JsonOutput.Number(horizon.AgeOnlyAuc),
            ["brier"] = JsonOutput.Number(horizon.AgeOnlyBrier),
        },
        ["calibration"] = JsonOutput.List(horizon.Calibration(), bin => new JsonObject
        {
            ["forecasts"] = bin.Forecasts,
            ["expected"] = JsonOutput.Number(bin.Expected),
            ["observed"] = JsonOutput.Number(bin.Observed),
        }),
    };
}
