using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Models;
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
        [MetadataKeys.Renews] = ReadKeys.Renews,
    };

    private readonly Assessment _assessment = Assessment.Of(result);

    /// <summary>Compares the model with the current one, and stores it whether or not it is promoted.</summary>
    public RegistryVersion Store(ModelRegistry registry, RegistryEditor editor, string report)
    {
        var (decision, best) = Decide(registry);
        if (decision.Promote && registry.Pointer is { Pinned: true, Current: var pinned })
        {
            decision = new(false, $"It passed the checks, but version {pinned} is pinned. {decision.Reason}");
        }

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
            Best = decision.Promote ? best ?? editor.NextVersion : null,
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

    private static double CensoredShareOf(Model model) => model.Training.Average(asset => asset.Failed ? 0.0 : 1);

    /// <summary>The decision, and the best version if that is still an earlier one.</summary>
    private (PromotionDecision Decision, int? Best) Decide(ModelRegistry registry)
    {
        if (result.RecordCautions.FirstOrDefault(caution => caution.IsLeak) is { } leak)
        {
            return (new(false, $"Its figures cannot be trusted. {leak}"), null);
        }

        if (registry.Current is not { } current)
        {
            return (new(true, $"There was no current model. {Describe(Skill())}"), null);
        }

        var (decision, _) = CompareWith(current, ModelFile.Read(registry.FolderOf(current)), registry);
        var best = BestVersion.Of(registry, current);
        if (!decision.Promote || best == current || CompareWithBest(best, registry) is not { } second)
        {
            return (decision, decision.IsBetter ? null : current);
        }

        var against = $"Version {best} is the best so far. {second.Reason}";
        var reason = second.Promote ? $"{decision.Reason} {against}" : against;
        return (new(second.Promote, reason), second.IsBetter ? null : best);
    }

    /// <summary>Null if that version can no longer be read, or does not fit the data.</summary>
    private PromotionDecision? CompareWithBest(int version, ModelRegistry registry)
    {
        try
        {
            var (decision, isComparable) = CompareWith(version, ModelFile.Read(registry.FolderOf(version)), registry);
            return isComparable ? decision : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private (PromotionDecision Decision, bool IsComparable) CompareWith(
        int version, Model model, ModelRegistry registry)
    {
        var skill = Skill();
        var recorded = registry.Read(version).CrossValidation with { CensoredShare = CensoredShareOf(model) };
        try
        {
            CheckComparable(model);
            var outcomes = new NewOutcomes(model, dataset);
            var isCensored = skill.CensoredShare > 0 || recorded.CensoredShare > 0;
            var gain = isCensored && result.Risks is { } risks ? outcomes.GainOf(risks) : null;

            // Corrected lives give a better model and spoilt ones a worse, so revised lives get no margin.
            var gate = new PromotionGate(outcomes.AreRevised ? 0 : options.Margin, options.MinUnseen)
            {
                HeldOutShare = 1.0 / result.Options.Folds,
            };
            var decision = gate.Decide(
                new NewVersion(result.OutOfFold, skill, _assessment.Risk?.Gain, gain),
                new CurrentVersion(version, recorded, outcomes.Score(skill.ScoreAt))
                {
                    Failures = model.Training.Count(asset => asset.Failed),
                    Shortened = model.Divide(dataset)
                        .SelectMany(part => SeenAssets.WithStartLost(part.Data, part.Model.State).Keys).ToHashSet(),
                });

            if (decision.Promote && ModeGate.FaultOf(result, dataset, version, model, options.Margin) is { } fault)
            {
                decision = new(false, fault);
            }

            if (outcomes.AreRevised && !decision.Promote)
            {
                var why = $"Many lives that version {version} was trained on have changed, so no margin is allowed.";
                decision = decision with { Reason = $"{decision.Reason} {why}" };
            }

            return (decision, skill.ScoreAt.SequenceEqual(recorded.ScoreAt));
        }
        catch (InputException mismatch)
        {
            var reason = $"It cannot be compared with version {version}, which does not fit this data.";
            return (new(false, $"{reason} {mismatch.Template}"), false);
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
