using System.Diagnostics;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;
using Microsoft.Win32.SafeHandles;

namespace GridCV.Throughput;

/// <summary>
/// Simulates a core for each thread, by waiting for as long as the work would take. The traced sweep gets its own
/// times and results. In any other, each cell takes <see cref="CellSeconds"/>.
/// </summary>
internal sealed class WaitingEngine(WorkCache cache, SiloResources resources, string folder) : ICellEngine
{
    public const double CellSeconds = 0.1;

    private static readonly ThreadLocal<double> OwedMilliseconds = new();

    private readonly TrivialEngine _trivial = new(cache);
    private readonly Replay? _replay = SweepTrace.Find(folder) is { } trace ? new(trace, folder) : null;

    public int Version => Job.EngineVersion;

    public Func<Cell, CellResult> Open(JobInput input, CancellationToken closed)
    {
        if (ReplayOf(input) is not { } replay)
        {
            var trivial = _trivial.Open(input, closed);
            return cell =>
            {
                Wait(CellSeconds);
                return trivial(cell);
            };
        }

        // Each silo prepares for itself, on one thread, while any other thread that needs the work waits.
        var prepared = Array.ConvertAll(replay.Trace.Preparations, seconds => new Lazy<bool>(() => Wait(seconds)));
        var timeline = new Timeline();
        closed.Register(() => timeline.Write(folder));
        return cell =>
        {
            var began = Stopwatch.GetTimestamp();
            var traced = replay.Cells[cell];
            Array.ForEach(traced.Preparations, needed => _ = prepared[needed].Value);
            Wait(traced.Seconds);
            timeline.Add($"round {traced.Round}", began);
            return CellResult.FromBytes(replay.Read(traced.Result));
        };
    }

    public JobOutcome Finish(JobInput input, JobPlan plan, CancellationToken cancellationToken)
    {
        if (ReplayOf(input) is not { } replay)
        {
            return _trivial.Finish(input, plan, cancellationToken);
        }

        var began = Stopwatch.GetTimestamp();
        var outcome = JobOutcome.FromBytes(replay.Read(replay.Trace.Outcome));
        var seconds = resources.Threads == 1 ? replay.Trace.FinalFit : replay.Trace.FinalFitElapsed;
        Wait(seconds - Stopwatch.GetElapsedTime(began).TotalSeconds);
        var timeline = new Timeline();
        timeline.Add("final fit", began);
        timeline.Write(folder);
        return outcome;
    }

    /// <summary>
    /// A thread sleeps in whole milliseconds, and wakes late when the real cores are busy. Up to 20 ms of the
    /// difference is carried over to its next wait.
    /// </summary>
    private static bool Wait(double seconds)
    {
        var owed = OwedMilliseconds.Value + (1000 * seconds);
        var began = Stopwatch.GetTimestamp();
        if (owed >= 1)
        {
            Thread.Sleep((int)owed);
        }

        OwedMilliseconds.Value = Math.Max(-20, owed - Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        return true;
    }

    private Replay? ReplayOf(JobInput input) =>
        _replay?.Trace.Id == input.Job.IdFor(input.Dataset.Hash) ? _replay : null;

    private sealed class Replay(SweepTrace trace, string folder)
    {
        private readonly SafeFileHandle _results = File.OpenHandle(Path.Combine(folder, SweepTrace.ResultsFile));

        public SweepTrace Trace => trace;

        public Dictionary<Cell, TracedCell> Cells { get; } =
            trace.Cells.DistinctBy(cell => cell.Order.ToCell()).ToDictionary(cell => cell.Order.ToCell());

        public byte[] Read(Extent extent)
        {
            var bytes = new byte[extent.Length];
            return RandomAccess.Read(_results, bytes, extent.Offset) == bytes.Length
                ? bytes
                : throw new EndOfStreamException();
        }
    }
}
