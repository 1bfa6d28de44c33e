using System.Diagnostics;
using System.Runtime.CompilerServices;
using GridCV.Contracts.Messages;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;

namespace GridCV.Throughput;

/// <summary>Runs a real sweep in this process, and times each of its steps.</summary>
internal sealed class TraceRecorder
{
    private readonly ConditionalWeakTable<object, StrongBox<int>> _positions = [];
    private readonly List<double> _preparations = [];
    private readonly List<TracedCell> _cells = [];
    private readonly Stream _results;
    private readonly JobPlan _plan;
    private readonly CellRunner _runner;
    private readonly CellFitter _fitter;

    private TraceRecorder(Dataset dataset, Job job, CellRunner runner, WorkCache cache, Stream results)
    {
        _results = results;
        _plan = JobPlan.Create(dataset, job);
        _runner = runner;
        _fitter = new CellFitter(dataset, job.Within(dataset), cache.Open(_plan.Id, dataset, job));
    }

    public static SweepTrace Record(Dataset dataset, Job job, string folder)
    {
        var cache = new WorkCache();
        using var runner = new CellRunner(dataset, job, cache);
        using var results = File.Create(Path.Combine(folder, SweepTrace.ResultsFile));
        var trace = new TraceRecorder(dataset, job, runner, cache, results).Record();
        trace.Write(folder);
        return trace;
    }

    private static (T Value, double Processor, double Elapsed) Time<T>(Func<T> step)
    {
        var before = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        var value = step();
        return (value, (Environment.CpuUsage.TotalTime - before).TotalSeconds, clock.Elapsed.TotalSeconds);
    }

    private SweepTrace Record()
    {
        var betweenRounds = 0.0;
        for (var goesOn = true; goesOn;)
        {
            // Each thread has a fold of its own, so that no cell's time holds a wait for another thread.
            var folds = _plan.Cells.Index().GroupBy(cell => cell.Item.Split).ToList();
            SideBySide.Run(folds.Count, fold => folds[fold].ToList().ForEach(Run), default);
            var advance = Time(_plan.Advance);
            betweenRounds += advance.Processor;
            goesOn = advance.Value;
        }

        var (outcome, processor, elapsed) = Time(() => _plan.Finish(_runner, default));
        return new SweepTrace(
            _plan.Id, [.. _cells], [.. _preparations], betweenRounds, processor, elapsed, Keep(outcome.ToBytes()));
    }

    private Extent Keep(byte[] result)
    {
        _results.Write(result);
        return new Extent(_results.Position - result.Length, result.Length);
    }

    /// <summary>Asks for the cell's shared work first, which the cell itself then finds in the cache.</summary>
    private void Run((int Index, Cell Cell) next)
    {
        var (index, cell) = next;
        var clock = new ThreadClock();
        using var fold = _fitter.FoldOf(cell);
        List<int> needs = [PositionOf(fold.Value, clock)];
        if (cell.Head.UsesRows)
        {
            using var rows = _fitter.RowsOf(cell, default);
            needs.Add(PositionOf(rows.Value, clock));
        }

        var result = _runner.Run(cell, default);
        var order = CellOrder.For(index, key: default, cell, suspect: false);
        var seconds = clock.Lap();
        lock (_plan)
        {
            _cells.Add(new TracedCell(order, _plan.Round, seconds, [.. needs], Keep(result.ToBytes())));
            _plan.Record(index, result);
        }
    }

    /// <summary>Work that has not been seen before took the clock's last lap.</summary>
    private int PositionOf(object prepared, ThreadClock clock) => _positions.GetValue(prepared, _ =>
    {
        lock (_preparations)
        {
            _preparations.Add(clock.Lap());
            return new StrongBox<int>(_preparations.Count - 1);
        }
    }).Value;
}
