using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Tables;

/// <summary>Cuts each machine's record once for each part, where a repair renews only the part that it names.</summary>
internal static class PartRuns
{
    /// <summary>Each part holds a copy of the readings.</summary>
    private const int MaxParts = 30;

    /// <param name="events">The events of the logs.</param>
    /// <param name="cut">Cuts the machines at one part's events.</param>
    /// <param name="modes">The parts that a model knows, if the data is for one.</param>
    /// <param name="context">The read.</param>
    public static List<RunSpan> Of(
        List<MachineEvent> events, Func<string, List<RunSpan>> cut, ModeNames modes, ReadContext context)
    {
        context.SaveSetting(MetadataKeys.Renews, $"{Renewal.Part}");
        List<string> failed = [.. events.Where(one => one.End == RunEnd.Failure).Select(one => one.Mode!).Distinct()
            .Order(NaturalOrder.Instance)];
        if (context.Training is null && failed.Count > MaxParts)
        {
            throw new InputException(
                $"The log names {failed.Count} parts that have failed, and the limit is {MaxParts}: "
                + $"{Words.Some(failed)}. Check {ReadKeys.ModeColumn}, or pick some with {ReadKeys.FailuresWhere}.");
        }

        List<RunSpan> runs = [.. (context.Training is null ? failed : modes.Trained).SelectMany(cut)];
        var kept = context.Training is null ? Learnable(runs) : modes.Trained;
        if (failed.Except(kept).ToList() is [_, ..] left)
        {
            context.Warn(
                $"No forecast covers the failures of {Words.Some(left)}.",
                $"A part needs {FailureModes.MinFailures} failures in the training data, on several machines.");
        }

        if (events.Select(one => one.Mode).OfType<string>().Except([.. failed, .. kept]).ToList() is [_, ..] sound)
        {
            context.Notices.Add($"Left out the replacements of parts that have not failed: {Words.Some(sound)}.");
        }

        return kept.Count > 0
            ? runs.FindAll(run => kept.Contains(run.Part))
            : throw new InputException(
                $"No part has the {FailureModes.MinFailures} failures that it takes to learn from. Leave out "
                + $"{ReadKeys.Renews}, to learn from the machines' failures together.");
    }

    /// <summary>The parts that have enough failures, by themselves or together as "other".</summary>
    private static List<string> Learnable(List<RunSpan> runs)
    {
        var lives = runs.ConvertAll(run => new Asset(run.Name, default, default)
        {
            Life = run.Until - (run.Origin ?? run.Machine.Earliest),
            Failed = run.End == RunEnd.Failure,
            Group = run.Machine.Name,
            Part = run.Part,
        });
        return [.. FailureModes.Of(lives).Where(mode => mode.HasModel).SelectMany(mode => mode.Labels)];
    }
}
