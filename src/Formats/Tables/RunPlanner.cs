using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Tables;

/// <summary>Cuts each machine's record into runs at the failures and replacements of the logs.</summary>
internal sealed class RunPlanner
{
    /// <summary>A log outlasts the readings if it goes on for more than this share of their span.</summary>
    private const double MaxOverhang = 0.05;

    private readonly TableScan _scan;
    private readonly TimeGrid _grid;
    private readonly ReadContext _context;
    private readonly LogSpan _span;
    private readonly double _dataEnd;
    private readonly List<string> _before = [];
    private readonly List<string> _after = [];
    private readonly List<string> _together = [];

    public RunPlanner(TableScan scan, TimeGrid grid, ReadContext context)
    {
        _scan = scan;
        _grid = grid;
        _context = context;
        _dataEnd = scan.Machines.Max(machine => machine.MeterByDate is [.., var last] ? last.Date : machine.Latest);
        _span = LogSpan.Of(_dataEnd, context);
    }

    private double Step => _grid.Step * _grid.Scale;

    private bool IsForecast => _context.Options.CurrentRunsOnly;

    /// <summary>
    /// The runs of some machines, each machine's in the order of time. Its last is still going on, and may be empty.
    /// </summary>
    /// <param name="machines">
    /// All of each machine's rows, with the date of its installation if that is known; and its events, in any order.
    /// </param>
    public List<RunSpan> Cut(List<(RunSpan Rows, IEnumerable<MachineEvent> Events)> machines)
    {
        var end = EndOfFollowUp(machines);
        var placed = machines.ConvertAll(machine => machine.Events
            .Where(logged => !(LogSpan.EndOf(logged.When) < _span.From))
            .Select(logged => Place(logged, machine.Rows.Machine, end)).ToList());
        var merged = EventMerger.Merge(placed, Step / _grid.Timeline.Interval, _context);
        List<RunSpan> runs = [.. machines.Zip(merged).SelectMany(one => Cut(one.First.Rows, one.Second))];

        var use = _scan.Rows.Tables[0].Meter < 0 ? "used only for the age of" : "left out, for";
        Note(_before, "logged event", $"from before the first reading, {use} these machines");
        Note(_after, "logged event", "from after the end of the data left out, for these machines");
        Note(_together, "logged failure", "at the same time as another counted with it as one, for these machines");
        return runs;
    }

    private List<RunSpan> Cut(RunSpan whole, List<RunEvent> events)
    {
        var machine = whole.Machine;
        var runs = new List<RunSpan>();
        var run = whole with { End = RunEnd.EndOfData };
        if (_span.From is { } from && OnOwnClock(from, machine) is var start && start > machine.Earliest)
        {
            // Nothing says when the run that was then going on had begun.
            var origin = LastStepBy(start - (1e-6 * Step), machine);
            run = run with { After = Math.BitDecrement(start), Origin = origin, HasUnknownAge = true };
        }

        foreach (var logged in events)
        {
            var (time, failures, count) = logged;
            if (time < machine.Earliest || logged.IsLate)
            {
                (logged.IsLate ? _after : _before).AddRange(Enumerable.Repeat(machine.Name, count));
                run = double.IsFinite(time) && !logged.IsLate
                    ? run with { Origin = Math.Max(time, run.Origin ?? time) }
                    : run;
                continue;
            }

            _together.AddRange(Enumerable.Repeat(machine.Name, Math.Max(failures - 1, 0)));
            var end = failures > 0 ? RunEnd.Failure : RunEnd.Replacement;
            runs.Add(run with { Until = time, End = end, Mode = logged.Mode });
            run = run with { After = time, Origin = time, HasUnknownAge = false };
        }

        // Up to the end of a complete log, a machine without an event is known to have run.
        return _span.To is { } to && !IsForecast
            ? [.. runs, run with { Until = Math.Max(run.After, LastStepBy(OnOwnClock(to, machine), machine)) }]
            : [.. runs, run];
    }

    /// <summary>
    /// The time after which no event counts. Failures and survival must be followed equally long. A machine that fails
    /// stops reporting, so its failure may come a little after the last reading; for a forecast, though, nothing may.
    /// </summary>
    private double? EndOfFollowUp(List<(RunSpan Rows, IEnumerable<MachineEvent> Events)> machines)
    {
        var hasDates = _scan.Rows.Column.HasDays || _scan.AreDates;
        if (IsForecast)
        {
            var now = _span.AsOf ?? (hasDates ? _dataEnd : null);
            return now > _span.To ? _span.To : now ?? _span.To;
        }

        if (_span.To is not null || hasDates)
        {
            return _span.To ?? _dataEnd + (_scan.AreDates ? Step : 0);
        }

        // Times that are numbers may be ages. If every machine's end is logged, none is followed less than another.
        var lastEvents = machines.ConvertAll(one => one.Events.Max(logged => (double?)logged.When.Time));
        var overhang = Math.Max(Step, MaxOverhang * (_dataEnd - _scan.Machines.Min(machine => machine.Earliest)));
        if (!(lastEvents.Max() > _dataEnd + overhang)
            || machines.Zip(lastEvents).All(one => one.Second >= one.First.Rows.Machine.Latest))
        {
            return double.PositiveInfinity;
        }

        _context.Notices.Add(
            $"The log goes on to {Words.Number(lastEvents.Max()!.Value)}, but the readings end at " +
            $"{Words.Number(_dataEnd)}, so failures and survival both count only until then. If the log is complete " +
            $"for longer, say so with {ReadKeys.LogTo}.");
        return _dataEnd + Step;
    }

    private RunEvent Place(MachineEvent logged, Machine machine, double? end)
    {
        // An hour meter cannot place what happened after its last reading.
        var isLate = logged.When.Time > (end ?? machine.Latest);
        var time = isLate && machine.MeterByDate.Count > 0 ? double.PositiveInfinity : TimeOf(logged.When, machine);
        var isFailure = logged.End == RunEnd.Failure;
        return new RunEvent(time, isFailure ? 1 : 0) { IsLate = isLate, Mode = isFailure ? logged.Mode : null };
    }

    /// <summary>An event's time on the machine's clock.</summary>
    private double TimeOf(RecordedTime when, Machine machine)
    {
        if (machine.MeterByDate is [_, ..] || !when.IsWholeDay)
        {
            return OnOwnClock(LogSpan.EndOf(when)!.Value, machine);
        }

        if (Step < IsoDates.Day)
        {
            _context.Notices.Add("An event that is logged without a time of day is placed at that day's last frame.");
        }

        return Math.Max(when.Time, LastStepBy(when.Time + IsoDates.Day - 1, machine));
    }

    private double LastStepBy(double time, Machine machine) => machine.MeterByDate is [_, ..]
        ? time
        : machine.Earliest + (Math.Floor(((time - machine.Earliest) / Step) + 1e-9) * Step);

    /// <summary>A time of the logs, as the machine's hour meter then stood if it has one.</summary>
    private static double OnOwnClock(double time, Machine machine) => machine.MeterByDate.Count == 0 ? time
        : machine.MeterByDate.FindLastIndex(row => row.Date <= time) is >= 0 and var last
            ? machine.MeterByDate[last].Total
        : double.NegativeInfinity;

    private void Note(List<string> machines, string noun, string text)
    {
        if (machines.Count > 0)
        {
            _context.Notices.Add($"{Words.Count(machines.Count, noun)} {text}: {Words.Some(machines.Distinct())}.");
        }
    }
}
