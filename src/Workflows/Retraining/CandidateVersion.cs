using GridCV.Engine;
using GridCV.Engine.Assessing;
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

    private readonly Assessment _assessment = Assessment.Of(result);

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
            CrossValidation = Skill(),
        };
        editor.Add(version, staging => ResultFiles.Write(staging, result, () => report));
        return version;
    }

    private RecordedSkill Skill() => new(
        HeldOutError.Of(result.OutOfFold),
        HeldOutError.OfAgeAlone(result.OutOfFold),
        result.Options.Fit.Protocol == Protocol.Paper ? [1] : result.Options.ScoreAt)
    {
        LikelihoodGain = _assessment.Risk?.Gain?.PerFailure,
        CensoredShare = CensoredShareOf(result.Model),
    };

    private static double CensoredShareOf(Model model) => model.State.Training.Average(asset => asset.Failed ? 0.0 : 1);

    private PromotionDecision CompareWithCurrent(ModelRegistry registry)
    {
        var skill = Skill();
        if (registry.Current is not { } version)
        {
            return new(true, $"There was no current model. {Describe(skill)}");
        }

        var current = ModelFile.Read(registry.FolderOf(version));
        var recorded = registry.Read(version).CrossValidation with { CensoredShare = CensoredShareOf(current) };
        try
        {
            CheckComparable(current);
            var outcomes = new NewOutcomes(current, dataset);
            var isCensored = skill.CensoredShare > 0 || recorded.CensoredShare > 0;
            var gain = isCensored && result.Risks is { } risks ? outcomes.GainOf(risks) : null;
            return new PromotionGate(options.Margin, options.MinUnseen).Decide(
                new NewVersion(result.OutOfFold, skill, _assessment.Risk?.Gain, gain),
                new CurrentVersion(version, recorded, outcomes.Score(skill.ScoreAt)));
        }
        catch (InputException mismatch)
        {
            return new(
                false,
                $"It cannot be compared with version {version}, which does not fit this data. {mismatch.Template}");
        }
    }

    private string Describe(RecordedSkill skill)
    {
        var figures = skill is { IsHeavilyCensored: true, LikelihoodGain: { } gain }
            ? $"It finds what happened {PromotionGate.Ratio(gain)} times as likely as the age alone does"
            : $"Its error is {Words.Percent(skill.Error)}, against {Words.Percent(skill.AgeOnlyError)} "
                + "from the age alone";
        return _assessment.BeatsAgeAlone ? $"{figures}." : $"{figures}, so it is not clearly better than that.";
    }

    private void CheckComparable(Model current)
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
    }
}
