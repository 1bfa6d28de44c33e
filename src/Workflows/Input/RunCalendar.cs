using GridCV.Engine;
using GridCV.Formats.Context;

namespace GridCV.Workflows.Input;

/// <summary>What a machine's record shows in one stretch of time. A later member hides an earlier one.</summary>
internal enum CalendarMark
{
    Nothing,
    Running,
    Readings,
    Replacement,
    Failure,
    SeveralEvents,
}

/// <summary>Each machine's readings and events on the fleet's clock, so that a wrong log can be seen.</summary>
/// <param name="From">The time at the left edge.</param>
/// <param name="To">The time at the right edge.</param>
/// <param name="Machines">Each machine's name, and a mark for each of some equal stretches of time.</param>
internal sealed record RunCalendar(string From, string To, IReadOnlyList<(string Name, CalendarMark[] Marks)> Machines)
{
    /// <summary>Null unless the fleet has lives, and dates or logs that put them on one clock.</summary>
    public static RunCalendar? Of(Fleet fleet, int width)
    {
        var runs = fleet.Assets.Index().Where(run => run.Item is { Life: not null, FrameCount: > 0 }).ToList();
        if (runs.Count == 0 || (fleet.Calendar is null && (fleet.Runs is null || fleet.NumberedStarts is null)))
        {
            return null;
        }

        double TimeOf((int Index, Asset Item) run, int frame) =>
            fleet.StartOf(run.Index) + fleet.Timeline.TimeOf(frame);
        var first = runs.Min(run => TimeOf(run, run.Item.FrameNumbers.Span[0]));
        var last = runs.Max(
            run => Math.Max(TimeOf(run, run.Item.LastFrame), fleet.StartOf(run.Index) + run.Item.Life!.Value));
        var columns = (int)Math.Min(width, 1 + Math.Round((last - first) / fleet.Timeline.Interval));
        int ColumnOf(double time) =>
            Math.Clamp((int)((time - first) / (last - first + 1e-9) * columns), 0, columns - 1);
        var machines = runs.GroupBy(run => fleet.Runs?[run.Index].Machine ?? run.Item.Name).Select(machine =>
        {
            var marks = new CalendarMark[columns];
            void Mark(int column, CalendarMark mark) => marks[column] =
                mark >= CalendarMark.Replacement && marks[column] >= CalendarMark.Replacement
                    ? CalendarMark.SeveralEvents
                : mark > marks[column] ? mark
                : marks[column];
            foreach (var run in machine)
            {
                var end = ColumnOf(fleet.StartOf(run.Index) + run.Item.Life!.Value);
                for (var column = ColumnOf(TimeOf(run, 1)); column <= end; column++)
                {
                    Mark(column, CalendarMark.Running);
                }

                foreach (var frame in run.Item.FrameNumbers.Span)
                {
                    Mark(ColumnOf(TimeOf(run, frame)), CalendarMark.Readings);
                }

                Mark(end, run.Item.Failed ? CalendarMark.Failure
                    : fleet.Runs?[run.Index].End == RunEnd.Replacement ? CalendarMark.Replacement
                    : CalendarMark.Running);
            }

            return (machine.Key, marks);
        });
        return new RunCalendar(fleet.DescribeTime(first), fleet.DescribeTime(last), [.. machines]);
    }
}
