using GridCV.Engine;
using GridCV.Engine.Scoring;
using GridCV.Formats.Messages;
using GridCV.Formats.Registry;
using GridCV.Workflows.Options;

namespace GridCV.Workflows.Retraining;

/// <summary>Whether a model may be promoted, and the reason that is stored with it.</summary>
internal sealed record PromotionDecision(bool Promote, string Reason)
{
    /// <summary>Whether it has shown itself better than the version that it was compared with.</summary>
    public bool IsBetter { get; init; }
}

/// <summary>What is known of a new model.</summary>
/// <param name="OutOfFold">Its predictions from its cross-validation.</param>
/// <param name="Skill">How good they were.</param>
/// <param name="GainOverAge">Its gain in log-likelihood over the age alone, if its risks were forecast.</param>
/// <param name="GainOverCurrent">Its gain over the current model on the new outcomes, if any asset is censored.</param>
internal sealed record NewVersion(
    IReadOnlyList<ScoredPrediction> OutOfFold,
    RecordedSkill Skill,
    LikelihoodGain? GainOverAge = null,
    LikelihoodGain? GainOverCurrent = null);

/// <summary>What is known of an earlier model when a new one is compared with it.</summary>
/// <param name="Version">Its version.</param>
/// <param name="Recorded">How it did in its own cross-validation.</param>
/// <param name="OnNew">
/// Its predictions for the assets whose outcomes are new to it, cut as the new model's were.
/// </param>
internal sealed record CurrentVersion(int Version, RecordedSkill Recorded, IReadOnlyList<ScoredPrediction> OnNew)
{
    /// <summary>The failures that it was trained on.</summary>
    public int Failures { get; init; }

    /// <summary>The assets that it was trained on, and that have since lost their oldest frames.</summary>
    public IReadOnlySet<string> Shortened { get; init; } = new HashSet<string>();
}

/// <summary>
/// Decides whether a new model replaces the current one. New outcomes are the fairest test, but there may be none, and
/// if their lives are wrong both models look equally bad. So there are several checks, and all must pass. Where
/// censoring would bias an error, a check uses the censored likelihood instead.
/// </summary>
/// <param name="Margin">How much larger the new model's error may be, as a fraction of the current one's.</param>
/// <param name="MinUnseen">The fewest new failures on which the models are compared.</param>
internal sealed record PromotionGate(double Margin, int MinUnseen)
{
    /// <summary>
    /// A log-likelihood is noisier than an error, so up to this many margins are allowed for its noise.
    /// </summary>
    private const double MaxLikelihoodNoise = 3;

    /// <summary>Leaving out a third of a fleet costs about 0.1 of log-likelihood for each failure.</summary>
    private const double LossPerHeldOutShare = 0.3;

    /// <summary>The gain over the age alone that is needed when the current version has none on record.</summary>
    private const double MinGainWithoutRecord = 0.05;

    /// <summary>
    /// The share of the assets that each fold's model lacked. The new model is judged by those models, which are a
    /// little worse than the one that is saved.
    /// </summary>
    public double HeldOutShare { get; init; }

    /// <summary>Errors that are larger by the margin lose this much log-likelihood for each failure.</summary>
    private double LikelihoodMargin => Math.Log(1 + Margin);

    public PromotionDecision Decide(NewVersion candidate, CurrentVersion current)
    {
        var newFailures = current.OnNew.Where(row => row.Failed).DistinctBy(row => row.Asset).Count();
        var sameCuts = candidate.Skill.ScoreAt.SequenceEqual(current.Recorded.ScoreAt);
        var gainOverAge =
            candidate.Skill.IsHeavilyCensored || current.Recorded.IsHeavilyCensored ? candidate.GainOverAge : null;
        var tooFew = $"The failures that version {current.Version} never saw are too few to compare on "
            + $"({newFailures}; {WorkflowKeys.MinUnseen} is {MinUnseen}).";
        if (newFailures < MinUnseen && !sameCuts && gainOverAge is null)
        {
            return new(false, $"{tooFew} Its recorded error is no guide either, "
                + $"since it was scored under another {WorkflowKeys.ScoreAt}.");
        }

        var isNew = current.OnNew.Select(row => row.Asset).ToHashSet();
        var byNew = candidate.OutOfFold
            .Where(row => isNew.Contains(row.Asset) || !current.Shortened.Contains(row.Asset))
            .ToLookup(row => isNew.Contains(row.Asset));
        var where = $"On {newFailures:N0} failures that version {current.Version} never saw";
        List<PromotionDecision> checks =
        [
            newFailures < MinUnseen ? new(true, tooFew)
                : candidate.GainOverCurrent is { } gain ? LikelihoodOfNewOutcomes(where, gain, current)
                : ErrorOnNewOutcomes(where, [.. byNew[true]], current),
        ];
        if (sameCuts && gainOverAge is null)
        {
            checks.Add(ErrorOnWholeFleet([.. byNew[true]], [.. byNew[false]], current));
        }

        checks.Add(gainOverAge is { } overAge
            ? LikelihoodAgainstAge(overAge, current, isSameFleet: newFailures < MinUnseen)
            : ErrorAgainstAge(candidate, current));

        if (newFailures < MinUnseen && gainOverAge is null && current.Recorded.LikelihoodGain is not null
            && candidate.GainOverAge is { } ownGain
            && LikelihoodAgainstAge(ownGain, current, isSameFleet: true) is { Promote: false } lower)
        {
            checks.Add(lower);
        }

        var failures = candidate.OutOfFold.Where(row => row.Failed).DistinctBy(row => row.Asset).Count();
        if (2 * failures < current.Failures && !(newFailures >= MinUnseen && checks[0].IsBetter))
        {
            checks.Add(new(
                false,
                $"It learned from {failures:N0} failures, where version {current.Version} had {current.Failures:N0}. "
                + "Check that the export is whole."));
        }

        var promote = checks.All(check => check.Promote);
        var reasons = checks.Where(check => check.Promote == promote).Select(check => check.Reason);
        return new(promote, string.Join(' ', reasons))
        {
            IsBetter = newFailures < MinUnseen ? HasBetterRecord(candidate, current, sameCuts) : checks[0].IsBetter,
        };
    }

    /// <summary>A gain in log-likelihood as the ratio of the likelihoods, which is easier to read.</summary>
    public static string Ratio(double gain) => Words.Figure(Math.Exp(gain));

    /// <summary>A record varies with the folds, so it counts as better only by more than the margin.</summary>
    private bool HasBetterRecord(NewVersion candidate, CurrentVersion current, bool sameCuts) =>
        candidate.Skill.LikelihoodGain - current.Recorded.LikelihoodGain is { } gain
            ? gain > LikelihoodMargin
            : sameCuts && candidate.Skill.Error * (1 + Margin) < current.Recorded.Error;

    /// <summary>
    /// A paired comparison. It is noisy on few assets, so the standard error of the difference is added to the margin,
    /// up to the size of the margin itself.
    /// </summary>
    private PromotionDecision ErrorOnNewOutcomes(
        string where, IReadOnlyList<ScoredPrediction> outOfFold, CurrentVersion current)
    {
        var currentError = HeldOutError.Of(current.OnNew);
        var noise = Math.Min(HeldOutError.StandardErrorOfDifference(outOfFold, current.OnNew), Margin * currentError);
        return Compare(where, HeldOutError.Of(outOfFold), currentError, limit: (currentError * (1 + Margin)) + noise);
    }

    private PromotionDecision LikelihoodOfNewOutcomes(string where, LikelihoodGain gain, CurrentVersion current)
    {
        var allowance = gain.StandardError + (LossPerHeldOutShare * HeldOutShare);
        var limit = -LikelihoodMargin - Math.Min(allowance, MaxLikelihoodNoise * LikelihoodMargin);
        var passes = gain.PerFailure >= limit;
        return new(
            passes,
            $"{where}, and the assets that ran on, it found what happened {Ratio(gain.PerFailure)} times as likely as "
            + $"version {current.Version} did, {(passes ? "within" : "below")} the limit of {Ratio(limit)}.")
        {
            IsBetter = gain.PerFailure > 0,
        };
    }

    /// <summary>
    /// Catches wrong lives or settings that harm the assets that were fine before. The current model cannot be scored
    /// on its own training outcomes, so its recorded cross-validation error is used for them. That error is optimistic
    /// and comes from other folds, so the margin is doubled. The margin is a fraction of the recorded error alone,
    /// because wrong lives inflate the error on the new outcomes, and would widen the limit.
    /// </summary>
    private PromotionDecision ErrorOnWholeFleet(
        ScoredPrediction[] onNew, ScoredPrediction[] onOld, CurrentVersion current)
    {
        var currentError = HeldOutError.Pooled(current.OnNew, HeldOutError.Failures(onOld), current.Recorded.Error);
        var limit = currentError + (2 * Margin * current.Recorded.Error);

        // After a rolling export the record is of other assets, which may have been easier by chance.
        var noise = current.Shortened.Count > 0
            ? Math.Min(2 * HeldOutError.StandardError(onOld), limit - currentError)
            : 0;
        return Compare("On the whole fleet", HeldOutError.Of([.. onNew, .. onOld]), currentError, limit + noise);
    }

    /// <summary>Catches lives that are unrelated to the frames, on which no model beats the age alone.</summary>
    private PromotionDecision ErrorAgainstAge(NewVersion candidate, CurrentVersion current)
    {
        var skill = ErrorRemoved(candidate.Skill);
        var recorded = ErrorRemoved(current.Recorded);
        var minSkill = Math.Min(recorded / 2, recorded - Margin);
        var figures = $"It removes {100 * skill:F0}% of the error of knowing only the age, "
            + $"where version {current.Version} removed {100 * recorded:F0}%";
        return AgainstAge(skill >= minSkill, figures, $"{100 * minSkill:F0}%");
    }

    /// <summary>
    /// While few failures are new, both records are of much the same fleet, and must agree within the margin. Later the
    /// gain changes as the fleet ages, so the new outcomes decide and half of it is enough.
    /// </summary>
    private PromotionDecision LikelihoodAgainstAge(LikelihoodGain gain, CurrentVersion current, bool isSameFleet)
    {
        var figures = $"It finds what happened {Ratio(gain.PerFailure)} times as likely as the age alone does";
        var minGain = MinGainWithoutRecord;
        if (current.Recorded.LikelihoodGain is { } recorded)
        {
            minGain = isSameFleet
                ? recorded - LikelihoodMargin - Math.Min(gain.StandardError, LikelihoodMargin)
                : Math.Min(recorded / 2, recorded - LikelihoodMargin - gain.StandardError);
            figures += $", where version {current.Version} recorded {Ratio(recorded)}";
        }

        return AgainstAge(gain.PerFailure >= minGain, figures, Ratio(minGain));
    }

    private static PromotionDecision AgainstAge(bool passes, string figures, string needed) => passes
        ? new(true, $"{figures}.")
        : new(false, $"{figures} and {needed} is needed. Check the settings, and that the lives are right.");

    private static double ErrorRemoved(RecordedSkill skill) =>
        skill.AgeOnlyError > 0 ? 1 - (skill.Error / skill.AgeOnlyError) : 0;

    private static PromotionDecision Compare(string where, double error, double currentError, double limit) => new(
        error <= limit,
        $"{where}, its error is {Words.Percent(error)} against {Words.Percent(currentError)}, "
        + $"{(error <= limit ? "within" : "above")} the limit of {Words.Percent(limit)}.")
    {
        IsBetter = error < currentError,
    };
}
