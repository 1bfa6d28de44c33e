using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Tells the user how a table's times became frames.</summary>
internal static class TimeGridNotices
{
    /// <summary>Adds the notices.</summary>
    /// <param name="grid">The grid.</param>
    /// <param name="scan">The table's times.</param>
    /// <param name="hasOrigins">True when a log or a date of installation gives the ages.</param>
    /// <param name="context">The read.</param>
    public static void Add(TimeGrid grid, TableScan scan, bool hasOrigins, ReadContext context)
    {
        var options = context.Options;
        var unit = grid.Unit is { } known ? Names.Of(known) : null;
        var step = Words.Number(grid.Step) + (unit is null ? "" : $" {(grid.Step == 1 ? unit[..^1] : unit)}");
        var isRescaled = grid.Timeline.Interval != grid.Step;
        if (grid.FromFirstRow && !hasOrigins && (unit is not null || !options.AgeFromFirstFrame))
        {
            context.Notices.Add(
                "The times are clock readings, so each asset's first row is its frame 1. If monitoring began later " +
                $"in its life, give its date of installation in {ReadKeys.Attributes}, or a log of " +
                $"{ReadKeys.Replacements}.");
        }
        else if (!grid.FromFirstRow && options.HourMeter is null && scan.Machines.All(StartsLate))
        {
            context.Notices.Add(
                $"Every asset's times start far from 0. If they are not ages, give {ReadKeys.AgeFromFirstFrame}.");
        }

        if (unit is not null && !isRescaled
            && context is { Training: null, Options: { TimeStep: null, FrameInterval: null } })
        {
            context.Guesses.Add(
                null, $"frames are {step} apart", "that suits the gaps between the rows", ReadKeys.TimeStep);
        }

        if (!grid.FitsExactly(scan.Machines))
        {
            context.Notices.Add(
                "The times are irregular or closer than the frames, so each row goes to the nearest point of a grid " +
                $"with steps of {step}, and rows that meet there are averaged." +
                (context.Training is null ? $" {ReadKeys.TimeStep} sets the step." : ""));
        }
        else if (grid.Step != 1 && unit is null
            && context is { Options: { FrameInterval: null, TimeStep: null }, Training: null })
        {
            context.Guesses.Add(
                null, $"the frame interval is taken as {step}", "the times are that far apart", ReadKeys.TimeStep);
        }

        if (isRescaled)
        {
            context.Notices.Add(
                $"A step of {step} in the time column is one frame, and lasts " +
                $"{Words.Number(grid.Timeline.Interval)} in the lives' unit.");
        }

        NoteSkippedRows(scan, context);
        NoteStrayTime(grid, scan, context);
    }

    private static bool StartsLate(Machine machine) =>
        machine.Series.Any(series => series.Count > 2) && machine.Earliest > 0.9 * machine.Latest;

    private static void NoteSkippedRows(TableScan scan, ReadContext context)
    {
        if (scan.Rows.WrongMeters is { Count: > 0 } wrong)
        {
            context.Notices.Add($"Left out {wrong} where the hour meter is wrong: it does not fit the rows around it.");
        }

        if (scan.Rows.Skipped is var skipped && skipped.Count > scan.Rows.WrongMeters.Count)
        {
            context.Notices.Add(context.Options.HourMeter is null
                ? $"Left out {skipped} from years before the rest, as written by a logger that had lost its clock."
                : $"Left out {skipped} where the hour meter stood still or had no reading.");
        }

        if (scan.Machines.Where(machine => machine.Meter.Resets > 0).Select(machine => machine.Name).ToList()
            is [_, ..] reset)
        {
            context.Guesses.Add(
                null,
                $"the hour meter of {Words.Some(reset)} is taken to have been reset, so its hours are added up",
                "it falls by more than half",
                ReadKeys.Replacements);
        }
    }

    /// <summary>Points out a single row that lies far from all others of its asset, as a mistyped year does.</summary>
    private static void NoteStrayTime(TimeGrid grid, TableScan scan, ReadContext context)
    {
        foreach (var machine in grid.FromFirstRow ? scan.Machines : [])
        {
            foreach (var times in machine.Series.Where(series => series is { IsComplete: true, Count: >= 8 })
                .Select(series => series.Sorted))
            {
                var others = 5 * (times[^2] - times[1]);
                if (times[1] - times[0] > others || times[^1] - times[^2] > others)
                {
                    var stray = times[1] - times[0] > others ? times[0] : times[^1];
                    context.Notices.Add(
                        $"Asset {machine.Name} has one row at " +
                        $"{(scan.AreDates ? Dates.Format(stray) : Words.Number(stray))}, far from all its others. " +
                        "Correct or remove it if that time is wrong.");
                    return;
                }
            }
        }
    }
}
