using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Registry;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;

namespace GridCV.Workflows.Retraining;

/// <summary>
/// A finished sweep that is about to be stored in a registry, where it may become the current version.
/// </summary>
internal sealed class CandidateVersion(SweepResult result, Dataset dataset, RetrainOptions options)
{
    /// <summary>
    /// How data is read, by its key in a model's metadata. Models that differ in one are not compared.
    /// </summary>
    private static readonly Dictionary<string, OptionKey> ReadSettings = new()
    {
        [MetadataKeys.Crop] = ReadKeys.Crop,
        [MetadataKeys.Bin] = ReadKeys.Bin,
        [MetadataKeys.TimeUnit] = ReadKeys.TimeUnit,
    };

    private readonly RecordedSkill _skill = new(
        HeldOutError.Of(result.OutOfFold),
        HeldOutError.OfAgeAlone(result.OutOfFold),
        result.Options.Fit.Protocol == Protocol.Paper ? [1] : result.Options.ScoreAt);

    /// <summary>Compares the model with the current one, and stores it whether or not it is promoted.</summary>
    public RegistryVersion Store(ModelRegistry registry, RegistryEditor editor, string report)
    {
        var decision = CompareWithCurrent(registry);
        var version = new RegistryVersion
        {
            Version = editor.NextVersion,
            Created = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
            Promoted = decision.Promote,
            Reason = OptionKey.Spell(decision.Reason),
            SweepId = result.Id,
            DataHash = dataset.Hash,
            Assets = dataset.Assets.Count,
            Settings = RetrainSettings.Of(options),
            CrossValidation = _skill,
        };
        editor.Add(version, staging => ResultFiles.Write(staging, result, report));
        return version;
    }

    private PromotionDecision CompareWithCurrent(ModelRegistry registry)
    {
        if (registry.Current is not { } version)
        {
            var doubt = _skill.Error < _skill.AgeOnlyError ? "" : ", so it is no better than that";
            return new(true, $"There was no current model. Its error is {Words.Percent(_skill.Error)}, "
                + $"against {Words.Percent(_skill.AgeOnlyError)} from the age alone{doubt}.");
        }

        var recorded = registry.Read(version).CrossValidation;
        var current = ModelFile.Read(registry.FolderOf(version));
        IReadOnlyList<ScoredPrediction> onUnseen;
        try
        {
            onUnseen = ScoreUnseenAssets(current);
        }
        catch (InputException mismatch)
        {
            return new(
                false,
                $"It cannot be compared with version {version}, which does not fit this data. {mismatch.Template}");
        }

        var gate = new PromotionGate(options.Margin, options.MinUnseen);
        return gate.Decide(result.OutOfFold, _skill.ScoreAt, new CurrentVersion(version, recorded, onUnseen));
    }

    private IReadOnlyList<ScoredPrediction> ScoreUnseenAssets(Model current)
    {
        if (current.Options.Protocol != result.Options.Fit.Protocol)
        {
            throw new InputException(
                $"It was fitted under {WorkflowKeys.Protocol} {Names.Of(current.Options.Protocol)}.");
        }

        // Frames that are cropped elsewhere can have the right size, and would unfairly make the current model look
        // bad.
        foreach (var (key, option) in ReadSettings)
        {
            if (current.Metadata.GetValueOrDefault(key) != dataset.Metadata.GetValueOrDefault(key))
            {
                throw new InputException($"Its data was read with another {option}.");
            }
        }

        var unseen = dataset.Assets.Where(asset => !current.HasSeen(asset)).ToList();
        return unseen.Count == 0 ? [] : current.Score(dataset.With(unseen), _skill.ScoreAt);
    }
}
