using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats;

namespace GridCV.Cli;

/// <summary>A finished sweep's claim to become a registry's current model.</summary>
internal sealed class Challenge(SweepResult result, Dataset dataset)
{
    private RecordedSkill Skill { get; } = new(
        HeldOutError.Of(result.OutOfFold),
        HeldOutError.OfAgeAlone(result.OutOfFold),
        result.Options.Fit.Protocol == Protocol.Paper ? [1] : result.Options.ScoreAt);

    /// <summary>
    /// The version that was made from the same data and settings, if any. Neither the engine's version nor a setting that a
    /// later GridCV adds counts as a change, so an upgrade cannot undo a rollback.
    /// </summary>
    public static RegistryVersion? Earlier(ModelRegistry registry, Dataset dataset, SweepOptions options, PromotionGate gate)
    {
        var settings = Settings(options, gate);
        return registry.Versions().LastOrDefault(version =>
            version.DataHash == dataset.Hash
            && version.Settings.All(then => JsonNode.DeepEquals(then.Value, settings[then.Key])));
    }

    /// <summary>Judges the model and stores it, promoted or not.</summary>
    public RegistryVersion Enter(ModelRegistry registry, RegistryEditor editor, PromotionGate gate, string report)
    {
        var verdict = Against(registry, gate);
        var version = new RegistryVersion
        {
            Version = editor.NextVersion,
            Created = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
            Promoted = verdict.Promote,
            Reason = verdict.Reason,
            SweepId = result.Id,
            DataHash = dataset.Hash,
            Assets = dataset.Assets.Count,
            Settings = Settings(result.Options, gate),
            CrossValidation = Skill,
        };
        editor.Add(version, staging => SweepFiles.Write(staging, result, report));
        return version;
    }

    public Verdict Against(ModelRegistry registry, PromotionGate gate)
    {
        if (registry.Current is not { } version)
        {
            var doubt = Skill.Error < Skill.AgeOnlyError ? "" : ", so it is no better than that";
            return new(true, $"There was no current model. Its error is {Wording.Percent(Skill.Error)}, "
                + $"against {Wording.Percent(Skill.AgeOnlyError)} from the age alone{doubt}.");
        }

        var recorded = registry.Read(version).CrossValidation;
        var current = ModelFile.Read(registry.FolderOf(version));
        IReadOnlyList<ScoredPrediction> onUnseen;
        try
        {
            onUnseen = ScoreUnseen(current);
        }
        catch (InputException mismatch)
        {
            return new(false, $"It cannot be compared with version {version}, which does not fit this data. {mismatch.Message}");
        }

        return gate.Decide(result.OutOfFold, Skill.ScoreAt, new Incumbent(version, recorded, onUnseen));
    }

    private static JsonObject Settings(SweepOptions options, PromotionGate gate)
    {
        var settings = JsonOutput.Of(options);
        (settings["margin"], settings["minUnseen"]) = (gate.Margin, gate.MinUnseen);
        return settings;
    }

    private IReadOnlyList<ScoredPrediction> ScoreUnseen(Model current)
    {
        if (current.Options.Protocol != result.Options.Fit.Protocol)
        {
            throw new InputException($"It was fitted under --protocol {Names.Of(current.Options.Protocol)}.");
        }

        // Frames cropped elsewhere can have the right size, and would only make the current model look bad.
        (string, string)[] readings =
            [(MetadataKeys.Crop, "--crop"), (MetadataKeys.Bin, "--bin"), (MetadataKeys.TimeUnit, "--time-unit")];
        foreach (var (key, option) in readings)
        {
            if (current.Metadata.GetValueOrDefault(key) != dataset.Metadata.GetValueOrDefault(key))
            {
                throw new InputException($"Its data was read with another {option}.");
            }
        }

        var unseen = dataset.Assets.Where(asset => !current.HasSeen(asset)).ToList();
        return unseen.Count == 0 ? [] : current.Score(dataset.With(unseen), Skill.ScoreAt);
    }
}
