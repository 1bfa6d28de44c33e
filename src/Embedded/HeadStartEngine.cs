using System.Collections.Concurrent;
using GridCV.Contracts.Threading;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;

namespace GridCV.Embedded;

/// <summary>
/// Speculative execution: computes a job's first cells while Orleans is still starting, which takes most of a second
/// and leaves cores idle. When the grains ask for those cells, they get the results at once. A cell is a pure function,
/// so the results are the same.
/// </summary>
internal sealed class HeadStartEngine(ICellEngine inner) : ICellEngine
{
    /// <summary>More than the threads can compute before the silo has started.</summary>
    private const int MaxCells = 8192;

    private Speculation? _speculation;

    public int Version => inner.Version;

    /// <summary>Computes the plan's first cells, until the silo opens the job or the token is cancelled.</summary>
    /// <param name="input">The job.</param>
    /// <param name="plan">Its plan, which this does not use after it has returned its task.</param>
    /// <param name="threads">How many threads to use.</param>
    /// <param name="ended">Frees the results and the shared work.</param>
    /// <returns>A task that completes when the threads have stopped.</returns>
    public Task Begin(JobInput input, JobPlan plan, int threads, CancellationToken ended)
    {
        var families = new ConcurrentQueue<IEnumerable<Cell>>(plan.Cells.Take(MaxCells).GroupBy(cell => cell.Family));
        var speculation = new Speculation(input, inner.Open(input, ended));
        _speculation = speculation;
        ended.Register(() => _speculation = null);
        return Task.WhenAll(
            Enumerable.Range(0, threads).Select(_ => DedicatedThread.Run(() => speculation.Run(families))));
    }

    public Func<Cell, CellResult> Open(JobInput input, CancellationToken closed)
    {
        var run = inner.Open(input, closed);
        if (_speculation is not { } speculation || !ReferenceEquals(speculation.Input, input))
        {
            return run;
        }

        speculation.Stop();
        return cell => speculation.Take(cell) ?? run(cell);
    }

    public JobOutcome Finish(JobInput input, JobPlan plan, CancellationToken cancellationToken) =>
        inner.Finish(input, plan, cancellationToken);

    private sealed class Speculation(JobInput input, Func<Cell, CellResult> run)
    {
        /// <summary>A lazy value, so that a grain that wants a cell that is running waits for it.</summary>
        private readonly ConcurrentDictionary<Cell, Lazy<CellResult>> _results = new();
        private volatile bool _stopped;

        public JobInput Input => input;

        public void Stop() => _stopped = true;

        /// <summary>The cell's result, or its exception; null when it was not begun.</summary>
        public CellResult? Take(Cell cell) => _results.TryRemove(cell, out var result) ? result.Value : null;

        /// <summary>Returns the number of cells that this thread computed.</summary>
        public int Run(ConcurrentQueue<IEnumerable<Cell>> families)
        {
            var computed = 0;
            while (!_stopped && families.TryDequeue(out var family))
            {
                foreach (var cell in family.TakeWhile(_ => !_stopped))
                {
                    var result = new Lazy<CellResult>(() => run(cell));
                    _results[cell] = result;
                    _ = result.Value;
                    computed++;
                }
            }

            return computed;
        }
    }
}
