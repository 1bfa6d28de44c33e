using System.Text.Json.Nodes;
using GridCV.Formats.Registry;
using GridCV.Workflows;
using GridCV.Workflows.Options;
using GridCV.Workflows.Retraining;

namespace GridCV.Cli.Tests;

/// <summary>When a retraining counts as a repeat. A change here can make an upgrade undo a user's rollback.</summary>
public sealed class RetrainSettingsTests
{
    /// <summary>What the first release stored when no option was given. Never edit it.</summary>
    private const string ReleasedDefaults = """
        { "p1": [1, 2, 3, 4], "p2": [1, 2, 3, 4], "p3": [1, 2, 3, 4], "fve": null, "alphaSteps": 10, "alphas": null,
          "refineRounds": 3, "distribution": ["lognormal"], "folds": 10, "repeats": 1, "seed": 0, "protocol": "live",
          "scoreAt": [0.3, 0.6, 0.9], "metric": null, "rule": "best", "degree": 1, "relative": false,
          "noStandardize": false, "keepConstant": false, "noScreen": false, "exact": false, "start": "heuristic",
          "tolerance": 0.0001, "maxIterations": 100, "margin": 0.1, "minUnseen": 10 }
        """;

    private static JsonObject Released => JsonNode.Parse(ReleasedDefaults)!.AsObject();

    [Fact]
    public void The_released_defaults_are_still_the_defaults_and_are_stored_in_the_same_order()
    {
        Assert.Empty(RetrainSettings.Identity(Released));
        Assert.Equal(Released.ToJsonString(), StoredInReleasedOrder());

        static string StoredInReleasedOrder() => new JsonObject(RetrainSettings.Of(new RetrainOptions())
            .Where(entry => Released.ContainsKey(entry.Key))
            .Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone()))).ToJsonString();
    }

    [Fact]
    public void A_released_version_has_the_identity_of_the_options_that_made_it()
    {
        var registry = new ModelRegistry(Path.Combine(Needs.Checkout, "tests/Cli.Tests/Fixtures/format-1/registry"));
        var stored = registry.Read(1).Settings;
        var options = new SweepOptions
        {
            P1 = [2],
            P2 = [2],
            P3 = [1, 2],
            Alphas = [0.5, 1],
            RefineRounds = 0,
            Folds = 3,
        };

        Assert.Equal(
            """{"alphas":[0.5,1],"folds":3,"p1":[2],"p2":[2],"p3":[1,2],"refineRounds":0}""",
            RetrainSettings.Identity(stored).ToJsonString());
        Assert.True(RetrainSettings.AreSame(stored, RetrainSettings.Of(new() { Sweep = options })));
        Assert.False(RetrainSettings.AreSame(stored, RetrainSettings.Of(new() { Sweep = options, Margin = 0.2 })));
    }

    [Fact]
    public void An_option_that_is_newer_than_a_version_counts_only_when_it_is_set()
    {
        var beforeTheOption = Released;
        beforeTheOption.Remove("degree");
        var quadratic = new RetrainOptions { Sweep = new() { Fit = new() { Degree = 2 } } };

        Assert.True(RetrainSettings.AreSame(beforeTheOption, RetrainSettings.Of(new RetrainOptions())));
        Assert.False(RetrainSettings.AreSame(beforeTheOption, RetrainSettings.Of(quadratic)));
    }

    [Fact]
    public void Options_that_do_not_affect_the_model_or_the_decision_are_no_part_of_the_identity()
    {
        var options = new RetrainOptions
        {
            Force = true,
            Sweep = new() { Fve = 0.9, P1 = [7], ScoreAt = [0.5], Fit = new() { Protocol = Protocol.Paper } },
        };
        Assert.Equal(
            """{"fve":0.9,"protocol":"paper"}""", RetrainSettings.Identity(RetrainSettings.Of(options)).ToJsonString());
    }

    [Fact]
    public void Every_option_of_a_sweep_is_stored() =>
        Assert.Equal(SweepOptionTable.All.Count(), SweepOptionTable.All.ToJson(new SweepOptions()).Count);
}
