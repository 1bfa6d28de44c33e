using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Engine.Numerics;
using GridCV.Engine.Results;

namespace GridCV.Engine.Jobs;

/// <summary>Makes one outcome of those of a job's targets.</summary>
internal static class ModeOutcomes
{
    /// <param name="dataset">The job's data, which has modes.</param>
    /// <param name="targets">The job's targets, each with its outcome.</param>
    /// <param name="notices">What to say of the modes.</param>
    public static JobOutcome Join(
        Dataset dataset, List<(JobTarget Target, JobOutcome Outcome)> targets, IEnumerable<string> notices)
    {
        if (targets[0].Outcome.Study is { } study)
        {
            var methods = targets.SelectMany(one => one.Outcome.Study!.Methods).GroupBy(method => method.Name);
            return new(null, study with { Methods = [.. methods.Select(Pooled)], Notices = [.. notices] });
        }

        var first = targets[0].Outcome.Sweep!;
        var areParts = FailureModes.AreParts(dataset.Assets);
        var own = targets.Where(one => one.Target.Mode is not null)
            .ToDictionary(one => one.Target.Mode!.Name, one => one.Outcome.Sweep!);
        var modes = FailureModes.Of(dataset.Assets)
            .ConvertAll(mode => (Mode: mode, Sweep: own.GetValueOrDefault(mode.Name)));

        // A plan goes by the forecast of any failure, unless each part is replaced by itself.
        ModelState? StateOf(SweepResult? sweep) => sweep is null || ReferenceEquals(sweep, first) ? null
            : areParts ? sweep.Model.State
            : sweep.Model.State with { Histories = sweep.Model.State.Histories is [] ? [] : null, Profile = null };
        var states = new ModeStates(areParts, modes.ConvertAll(one => new ModeState(one.Mode, StateOf(one.Sweep))));
        var judged = areParts ? modes.ConvertAll(one => one.Sweep!) : [first];
        var model = new Model(first.Model.State with { Modes = states });
        var joined = first with
        {
            Model = model,
            Channels = first.Channels is null ? null : Joined([.. targets.Select(one => one.Outcome.Sweep!)], judged),
            Modes = modes.ConvertAll(one => ModeResult.Of(one.Mode, one.Sweep)),
            OutOfFold = [.. judged.SelectMany(sweep => sweep.OutOfFold)],
            Risks = [.. judged.SelectMany(sweep => sweep.Risks!)],
            Notices = areParts
                ? [.. notices, .. modes.SelectMany(one => OfPart(one.Mode, one.Sweep!, judged)).Distinct()]
                : [.. first.Notices.Union(notices)],
        };
        return new JobOutcome(joined, null);
    }

    /// <summary>A channel is used if any mode takes it. Its share is the mean over the judged forecasts.</summary>
    private static ChannelUse Joined(List<SweepResult> all, List<SweepResult> judged)
    {
        var shares = judged.SelectMany(sweep => sweep.Channels!.Used).ToLookup(one => one.Name, one => one.Share);
        List<string> used = [.. all.SelectMany(sweep => sweep.Channels!.Used).Select(one => one.Name).Distinct()];
        return new ChannelUse(
            [.. used.Select(name => new ChannelShare(name, shares[name].Sum() / judged.Count)).OrderBy(c => -c.Share)],
            [.. all[0].Channels!.Ignored.Except(used)]);
    }

    /// <summary>A notice names its part, unless all parts have it.</summary>
    private static IEnumerable<string> OfPart(FailureMode part, SweepResult sweep, List<SweepResult> all) =>
        sweep.Notices.Select(
            notice => all.TrueForAll(other => other.Notices.Contains(notice)) ? notice : $"{part.Name}: {notice}");

    private static MethodResult Pooled(IEnumerable<MethodResult> parts)
    {
        double[] errors = [.. parts.SelectMany(part => part.Errors).Order()];
        return parts.FirstOrDefault(part => part.Failure is not null) ?? parts.First() with
        {
            MedianError = Quantiles.OfSorted(errors, 0.5),
            Iqr = Quantiles.InterquartileRange(errors),
            Errors = errors,
            Risks = [.. parts.SelectMany(part => part.Risks!)],
        };
    }
}
