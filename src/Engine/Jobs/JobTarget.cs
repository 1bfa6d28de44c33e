using System.Runtime.CompilerServices;
using GridCV.Engine.Data;
using GridCV.Engine.Options;

namespace GridCV.Engine.Jobs;

/// <summary>
/// One hazard that a job learns: that of any failure, or that of one mode. A job without modes has one target.
/// </summary>
/// <param name="Dataset">The data, with only the failures that count.</param>
/// <param name="Mode">Null for any failure.</param>
internal sealed record JobTarget(Dataset Dataset, FailureMode? Mode)
{
    // The plan and the runners of a job then share each mode's dataset, and hash it once.
    private static readonly ConditionalWeakTable<Dataset, JobTarget[]> OfModes = [];

    /// <summary>The targets of a job. Parts have no hazard in common, so they have only their own.</summary>
    /// <exception cref="InputException">The modes cannot be learned.</exception>
    public static JobTarget[] Of(Dataset dataset, Job job)
    {
        if (!FailureModes.AreIn(dataset))
        {
            return [new(dataset, null)];
        }

        if (job.Options.Fit.Rules.UsesWholeStreams)
        {
            throw new InputException(
                $"{SweepKey.Protocol} paper has no failure modes. Leave it out, or leave out {SweepKey.ModeColumn}.");
        }

        var modes = OfModes.GetValue(dataset, ModesOf);
        return FailureModes.AreParts(dataset.Assets) ? modes
            : job.IsStudy ? [new(dataset, null)]
            : [new(dataset, null), .. modes];
    }

    /// <summary>What the user should know of how the failures were sorted into modes.</summary>
    public static IEnumerable<string> Notices(Dataset dataset, Job job)
    {
        if (!FailureModes.AreIn(dataset))
        {
            yield break;
        }

        if (job.IsStudy && !FailureModes.AreParts(dataset.Assets))
        {
            yield return "A study judges the forecast of any failure, which the modes do not change.";
        }
        else if (FailureModes.Of(dataset.Assets) is [.., { Name: FailureModes.Other } other]
            && other.Labels.Except([FailureModes.Other]).ToList() is [_, ..] rare)
        {
            yield return $"These modes have too few failures to learn, and count as {FailureModes.Other}: "
                + $"{string.Join(", ", rare.Take(10))}{(rare.Count > 10 ? $" and {rare.Count - 10} more" : "")}. "
                + $"A mode needs {FailureModes.MinFailures}, on several machines, and at most "
                + $"{FailureModes.MaxModes - 1} modes are told apart.";
        }
    }

    private static JobTarget[] ModesOf(Dataset dataset)
    {
        var modes = FailureModes.Of(dataset.Assets);
        if (FailureModes.AreParts(dataset.Assets))
        {
            InputException.ThrowIfAny([
                .. dataset.Assets.Where(asset => asset.Part is null)
                    .Select(asset => $"Asset {asset.Name} has no part, though others have. Give it one."),
                .. modes.Where(mode => !mode.HasModel).SelectMany(mode => mode.Labels)
                    .Select(part => $"The part {part} has too few failures to learn from. Leave its assets out.")]);
        }

        return [.. modes.Where(mode => mode.HasModel)
            .Select(mode => new JobTarget(dataset.With(mode.AssetsIn(dataset.Assets)), mode))];
    }
}
