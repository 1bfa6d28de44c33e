using System.Runtime.ExceptionServices;
using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Threading;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Engine.Cells;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using Microsoft.Extensions.Logging;

namespace GridCV.Grains.Worker;

/// <summary>One job's state on one silo: its dataset, its queue in the compute pool, and its unsent reports.</summary>
internal sealed class WorkerJob(
    string id,
    JobLoader loader,
    ICellEngine engine,
    ComputePool pool,
    CrashGuard guard,
    SiloMetrics metrics,
    IGrainFactory grains,
    ILocalSiloDetails local,
    TimeProvider time,
    LogLocation logLocation,
    ILogger<WorkerJob> logger) : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly JobQueue _queue = new();
    private readonly HashSet<string> _loggedFaults = [];
    private readonly ReportBatcher _reports = new(
        reports => grains.GetGrain<IAggregatorGrain>(id).Report(local.SiloAddress, reports),
        (cells, fault) => logger.ReportsDropped(id, cells, fault.Message),
        time);

    private int _unfinishedCells;

    public bool IsClosed => _stop.IsCancellationRequested;

    public bool HasCells => !IsClosed && (Volatile.Read(ref _unfinishedCells) > 0 || !_reports.IsEmpty);

    public bool CannotReport => _reports.IsStuck;

    /// <summary>Loads the dataset in the background. Cells may be queued meanwhile.</summary>
    public void Start() => Task.Run(LoadAsync).Ignore();

    /// <summary>Queues a cell. The report is null when the job is closed first.</summary>
    public Task<CellReport?> ComputeAsync(CellOrder order, long sequence)
    {
        Interlocked.Increment(ref _unfinishedCells);
        return pool.Enqueue(_queue, order, sequence);
    }

    public void Report(CellReport report)
    {
        _reports.Add(report);
        if (Interlocked.Decrement(ref _unfinishedCells) == 0)
        {
            // No more reports will join this batch, and the threads are idle until the aggregator gets it.
            _reports.SendNow();
        }
    }

    /// <summary>Reports a cell for a further place in its round.</summary>
    public void ReportCopy(CellReport report) => _reports.Add(report);

    /// <summary>
    /// Stops computing, and waits until the running cells have stopped and the finished ones are reported.
    /// </summary>
    public async Task DrainAsync()
    {
        await _stop.CancelAsync();
        await pool.Close(_queue);
        await _reports.FlushAsync();
    }

    public void Dispose()
    {
        _stop.Cancel();
        _ = pool.Close(_queue);
        _reports.Dispose();
    }

    /// <summary>
    /// Whether the exception says nothing about the work itself, which may succeed later or elsewhere.
    /// </summary>
    private static bool IsInterruption(Exception fault) =>
        fault is OutOfMemoryException or OperationCanceledException or StoreUnavailableException;

    private async Task LoadAsync()
    {
        Func<Cell, CellResult> run;
        try
        {
            var input = await Retries.UntilCancelledAsync(() => loader.LoadAsync(id), _stop.Token);
            run = await DedicatedThread.Run(() => engine.Open(input, _stop.Token));
        }
        catch (Exception fault) when (!IsClosed && (fault is InputException || IsInterruption(fault)))
        {
            // The aggregator's next probe finds that this silo has no cells, and it sends them out again.
            logger.LoadFailed(id, fault.Message);
            Dispose();
            return;
        }
        catch (Exception fault) when (!IsClosed)
        {
            // Any other silo would meet the same error, so the cells report it and the job fails.
            var captured = ExceptionDispatchInfo.Capture(fault);
            run = _ =>
            {
                captured.Throw();
                return null;
            };
        }

        pool.Start(_queue, order => Compute(run, order));
    }

    private CellReport? Compute(Func<Cell, CellResult> run, CellOrder order)
    {
        var began = time.GetTimestamp();
        CellReport Finished(CellStatus status, CellResult? result)
        {
            var seconds = time.GetElapsedTime(began).TotalSeconds;
            metrics.ComputeSeconds.Add(seconds);
            metrics.CellsComputed.Add(result is null ? 0 : 1);
            metrics.CellsFailed.Add(result?.Failure is null ? 0 : 1);
            return new CellReport(order.Index, order.Key, status, result?.ToBytes() ?? [], seconds);
        }

        try
        {
            var cell = order.ToCell();
            var result = order.Suspect ? guard.Run(id, order.Key, () => run(cell), _stop.Token) : run(cell);
            return result is null
                ? Finished(CellStatus.Abandoned, CellResult.Failed(CrashGuard.Reason("The cell")))
                : Finished(CellStatus.Computed, result);
        }
        catch (OperationCanceledException) when (IsClosed)
        {
            return null;
        }
        catch (Exception fault) when (IsClosed || IsInterruption(fault))
        {
            logger.CellInterrupted(order.Key, id, fault);
            return Finished(CellStatus.Interrupted, result: null);
        }
        catch (Exception fault)
        {
            return Finished(CellStatus.Faulted, CellResult.Failed(LogFault(order, fault)));
        }
    }

    /// <summary>Logs the exception, and returns the message for the user.</summary>
    private string LogFault(CellOrder order, Exception fault)
    {
        // Thousands of queued cells may meet the same error before the job is closed. One stack trace is enough.
        // The lock keeps a second thread from reporting the error before the first has logged it.
        lock (_loggedFaults)
        {
            if (_loggedFaults.Add($"{fault.GetType()} {fault.TargetSite}"))
            {
                logger.CellFaulted(order.Key, id, fault);
            }
        }

        var (alpha, p1, p2, p3, _, _) = order.Candidate;
        return fault is InputException
            ? fault.Message
            : logLocation.Explain($"The cell with alpha {alpha} and ranks {p1} x {p2} x {p3}", fault);
    }
}
