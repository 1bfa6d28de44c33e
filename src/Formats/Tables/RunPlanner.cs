using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Tables;

/// <summary>Cuts each machine's record into runs at the failures and replacements of the logs.</summary>
internal sealed class RunPlanner(TableScan scan, TimeGrid grid, ReadContext context)
{
    private readonly double _dataEnd = scan.Rows.Tables[0].Meter < 0
        ? scan.Machines.Max(machine => machine.Latest)
        : scan.Machines.SelectMany(machine => machine.MeterByDate.TakeLast(1))
            .Select(row => row.Date)
            .DefaultIfEmpty()
            .Max();

    private readonly List<string> _before = [];
    private readonly List<string> _after = [];
    private readonly List<string> _together = [];

    /// <summary>A machine's runs, in the order of time. The last is still going on, and may have no rows.</summary>
    /// <param name="whole">All of the machine's rows, with the date of its installation if that is known.</param>
    /// <param name="events">Its events, in any order.</param>
    public List<RunSpan> Cut(RunSpan whole, IEnumerable<MachineEvent> events)
    {
        var machine = whole.Machine;
        var runs = new List<RunSpan>();
        var run = whole with { End = RunEnd.EndOfData };
        var byTime = events.Select(logged => (Time: TimeOf(logged.When, machine), logged.End))
            .GroupBy(logged => logged.Time, logged => logged.End).OrderBy(ends => ends.Key);
        foreach (var ends in byTime)
        {
            var time = ends.Key;
            if (time < machine.Earliest || double.IsPositiveInfinity(time))
            {
                (time < machine.Earliest ? _before : _after).AddRange(ends.Select(_ => machine.Name));
                run = double.IsFinite(time) ? run with { Origin = Math.Max(time, run.Origin ?? time) } : run;
                continue;
            }

            var failures = ends.Count(end => end == RunEnd.Failure);
            _together.AddRange(Enumerable.Repeat(machine.Name, Math.Max(failures - 1, 0)));
            runs.Add(run with { Until = time, End = failures > 0 ? RunEnd.Failure : RunEnd.Replacement });
            run = run with { After = time, Origin = time };
        }

        return [.. runs, run];
    }

    /// <summary>Tells of the events that did not end a run of their own.</summary>
    public void Report()
    {
        void Note(List<string> machines, string noun, string text)
        {
            if (machines.Count > 0)
            {
                context.Notices.Add($"{Words.Count(machines.Count, noun)} {text}: {Words.Some(machines.Distinct())}.");
            }
        }

        var use = scan.Rows.Tables[0].Meter < 0 ? "used only for the age of" : "left out, for";
        Note(_before, "logged event", $"from before the first reading, {use} these machines");
        Note(_after, "logged event", "from after the end of the data left out, for these machines");
        Note(_together, "logged failure", "at the same time as another counted with it as one, for these machines");
    }

    /// <summary>An event's time on the machine's clock. It is infinite if the event cannot be placed there.</summary>
    private double TimeOf(RecordedTime when, Machine machine)
    {
        var step = grid.Step * grid.Scale;
        if (machine.MeterByDate is [_, ..] meter)
        {
            var date = when.Time + (when.IsWholeDay ? IsoDates.Day - 1 : 0);
            var row = meter.FindLastIndex(row => row.Date <= date);
            return when.Time > _dataEnd ? double.PositiveInfinity
                : row < 0 ? double.NegativeInfinity
                : meter[row].Total;
        }

        // A machine that fails stops reporting, so its failure may follow the last reading. For a forecast, though,
        // nothing that happened after the data counts.
        var end = scan.AreDates ? _dataEnd + step : double.PositiveInfinity;
        end = !context.Options.CurrentRunsOnly ? end : scan.AreDates ? _dataEnd : machine.Latest;
        if (when.Time > end || !when.IsWholeDay)
        {
            return when.Time > end ? double.PositiveInfinity : when.Time;
        }

        if (step < IsoDates.Day)
        {
            context.Notices.Add("An event that is logged without a time of day is placed at that day's last frame.");
        }

        var steps = Math.Floor((when.Time + IsoDates.Day - 1 - machine.Earliest) / step);
        return Math.Max(when.Time, machine.Earliest + (steps * step));
    }
}
