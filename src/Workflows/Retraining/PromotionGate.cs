using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Registry;
using GridCV.Workflows.Options;

namespace GridCV.Workflows.Retraining;

/// <summary>Whether a model may be promoted, and the reason that is stored with it.</summary>
internal sealed record PromotionDecision(bool Promote, string Reason);

/// <summary>What is known of the current model when a new one is compared with it.</summary>
/// <param name="Version">Its version.</param>
/// <param name="Recorded">How it did in its own cross-validation.</param>
/// <param name="OnUnseen">Its predictions for the assets that it never saw, cut as the new model's were.</param>
internal sealed record CurrentVersion(int Version, RecordedSkill Recorded, IReadOnlyList<ScoredPrediction> OnUnseen);

/// <summary>
/// Decides whether a new model replaces the current one. Unseen assets are the fairest test, but there may be none, and
/// if their lives are wrong both models look equally bad. So there are three checks, and all must pass.
/// </summary>
/// <param name="Margin">How much larger the new model's error may be, as a fraction of the current one's.</param>
/// <param name="MinUnseen">The fewest unseen failed assets on which the models are compared.</param>
internal sealed record PromotionGate(double Margin, int MinUnseen)
{
    public PromotionDecision Decide(
        IReadOnlyList<ScoredPrediction> outOfFold, IReadOnlyList<double> scoreAt, CurrentVersion current)
    {
        var unseen = current.OnUnseen.Select(row => row.Asset).ToHashSet();
        var unseenFailures = current.OnUnseen.Where(row => row.Failed).DistinctBy(row => row.Asset).Count();
        var byUnseen = outOfFold.ToLookup(row => unseen.Contains(row.Asset));
        var sameCuts = scoreAt.SequenceEqual(current.Recorded.ScoreAt);
        var tooFew = $"The failed assets that version {current.Version} never saw are too few to compare on "
            + $"({unseenFailures}; {WorkflowKeys.MinUnseen} is {MinUnseen}).";
        if (unseenFailures < MinUnseen && !sameCuts)
        {
            return new(false, $"{tooFew} Its recorded error is no guide either, "
                + $"since it was scored under another {WorkflowKeys.ScoreAt}.");
        }

        List<PromotionDecision> checks =
            [
                unseenFailures < MinUnseen
                    ? new(true, tooFew)
                    : OnUnseenAssets([.. byUnseen[true]], current, unseenFailures),
            ];
        if (sameCuts)
        {
            checks.Add(OnWholeFleet(outOfFold, HeldOutError.Failures(byUnseen[false]), current));
        }

        checks.Add(AgainstAgeAlone(outOfFold, current));
        var promote = checks.All(check => check.Promote);
        var reasons = checks.Where(check => check.Promote == promote).Select(check => check.Reason);
        return new(promote, string.Join(' ', reasons));
    }

    /// <summary>
    /// A paired comparison. It is noisy on few assets, so the standard error of the difference is added to the margin,
    /// up to the size of the margin itself.
    /// </summary>
    private PromotionDecision OnUnseenAssets(
        IReadOnlyList<ScoredPrediction> outOfFold, CurrentVersion current, int assets)
    {
        var currentError = HeldOutError.Of(current.OnUnseen);
        var noise =
            Math.Min(HeldOutError.StandardErrorOfDifference(outOfFold, current.OnUnseen), Margin * currentError);
        return Compare(
            $"On {assets:N0} failed assets that version {current.Version} never saw",
            HeldOutError.Of(outOfFold),
            currentError,
            limit: (currentError * (1 + Margin)) + noise);
    }

    /// <summary>
    /// Catches wrong lives or settings that harm the assets that were fine before. The current model cannot be scored
    /// on its own training assets, so its recorded cross-validation error is used for them. That error is optimistic
    /// and comes from other folds, so the margin is doubled. The margin is a fraction of the recorded error alone,
    /// because wrong lives inflate the error on unseen assets, and would widen the limit.
    /// </summary>
    private PromotionDecision OnWholeFleet(
        IReadOnlyList<ScoredPrediction> outOfFold, int seenFailures, CurrentVersion current)
    {
        var currentError = HeldOutError.Pooled(current.OnUnseen, seenFailures, current.Recorded.Error);
        var limit = currentError + (2 * Margin * current.Recorded.Error);
        return Compare("On the whole fleet", HeldOutError.Of(outOfFold), currentError, limit);
    }

    /// <summary>Catches lives that are unrelated to the frames, on which no model beats the age alone.</summary>
    private PromotionDecision AgainstAgeAlone(IReadOnlyList<ScoredPrediction> outOfFold, CurrentVersion current)
    {
        var skill = Skill(HeldOutError.Of(outOfFold), HeldOutError.OfAgeAlone(outOfFold));
        var recorded = Skill(current.Recorded.Error, current.Recorded.AgeOnlyError);
        var minSkill = Math.Min(recorded / 2, recorded - Margin);
        var figures = $"It removes {100 * skill:F0}% of the error of knowing only the age, "
            + $"where version {current.Version} removed {100 * recorded:F0}%";
        return skill >= minSkill
            ? new(true, $"{figures}.")
            : new(false, $"{figures} and {100 * minSkill:F0}% is needed. Check that the lives belong to their assets.");
    }

    private static double Skill(double error, double ageOnlyError) => ageOnlyError > 0 ? 1 - (error / ageOnlyError) : 0;

    private static PromotionDecision Compare(string where, double error, double currentError, double limit) => new(
        error <= limit,
        $"{where}, its error is {Words.Percent(error)} against {Words.Percent(currentError)}, "
        + $"{(error <= limit ? "within" : "above")} the limit of {Words.Percent(limit)}.");
}
