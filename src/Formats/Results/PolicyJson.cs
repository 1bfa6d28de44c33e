using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;

namespace GridCV.Formats.Results;

/// <summary>Replayed policies, spares and the accuracy of modes, as JSON.</summary>
internal static class PolicyJson
{
    public static JsonObject Of(PolicyComparison comparison)
    {
        (string Name, PolicyOutcome Outcome)[] policies =
        [
            ("model", comparison.Model),
            ("fixedAge", comparison.FixedAge),
            ("runToFailure", comparison.RunToFailure),
            ("perfect", comparison.Perfect),
        ];
        JsonObject Each(Func<PolicyOutcome, JsonNode?> field) =>
            new(policies.Select(policy => KeyValuePair.Create(policy.Name, field(policy.Outcome))));

        var json = Each(outcome => JsonOutput.Number(outcome.Rate?.Value));
        json["intervals"] = Each(outcome => Of(outcome.Rate));
        json["inRecord"] = Each(outcome => new JsonObject
        {
            ["replacements"] = outcome.Replacements,
            ["failures"] = outcome.Failures,
            ["cost"] = JsonOutput.Number(outcome.Cost),
            ["runningTime"] = JsonOutput.Number(outcome.RunningTime),
        });
        json["basis"] = Names.Of(comparison.Basis);
        json["bestAge"] = comparison.BestAge;
        json["saving"] = Of(comparison.Saving);
        json["unseen"] = comparison.Unseen;
        return json;
    }

    public static JsonObject Of(SparesDemand demand, string? date)
    {
        var json = Of(demand.Parts)!;
        json.Insert(0, "until", demand.Until);
        json["date"] = date;
        json["replacements"] = Of(demand.Replacements);
        json["failures"] = Of(demand.Failures);
        json["modes"] = new JsonObject(demand.ByMode.Select(m => KeyValuePair.Create(m.Key, (JsonNode?)Of(m.Value))));
        return json;
    }

    public static JsonObject Of(ModeAccuracy mode) => new()
    {
        ["mode"] = mode.Mode,
        ["failures"] = mode.Failures,
        ["foreseen"] = mode.Foreseen,
        ["risk"] = JsonOutput.List(mode.Risk, risk => new JsonObject
        {
            ["within"] = risk.Within,
            ["expected"] = JsonOutput.Number(risk.Expected),
            ["observed"] = JsonOutput.Number(risk.Observed),
        }),
    };

    public static JsonObject? Of(Estimate? estimate) => estimate is var (value, lower, upper)
        ? new JsonObject
        {
            ["expected"] = JsonOutput.Number(value),
            ["lower"] = JsonOutput.Number(lower),
            ["upper"] = JsonOutput.Number(upper),
        }
        : null;
}
