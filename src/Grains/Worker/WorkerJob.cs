using GridCV.Contracts;
using GridCV.Engine;
using Microsoft.Extensions.Logging;

namespace GridCV.Grains;

/// <summary>One job's part on one silo: its dataset, its lane in the compute pool, and its reports on their way out.</summary>
internal sealed class WorkerJob(
    string id, JobLoader loader, ICellEngine engine, ComputePool pool, CrashGuard guard, SiloMetrics metrics,
    IGrainFactory grains, ILocalSiloDetails local, TimeProvider time, ILogger<WorkerJob> logger) : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Lane _lane = new();
    private readonly ReportBatcher _reports = new(
        reports => grains.GetGrain<IAggregatorGrain>(id).Report(local.SiloAddress, reports),
        (cells, fault) => logger.ReportsDropped(id, cells, fault.Message));

    private int _computing;

    public bool IsClosed => _stop.IsCancellationRequested;

    public bool HasCells => !IsClosed && (Volatile.Read(ref _computing) > 0 || !_reports.IsEmpty);

    public void Start() => Task.Run(async () =>
    {
        try
        {
            var input = await Retries.UntilCancelledAsync(() => loader.LoadAsync(id), _stop.Token);
            var run = await DedicatedThread.Run(() => engine.Open(input, _stop.Token));
            pool.Start(_lane, order => Compute(run, order));
        }
        catch (Exception fault) when (!IsClosed)
        {
            // The aggregator finds this silo empty-handed, and sends the cells out again.
            logger.LoadFailed(id, fault.Message);
            Dispose();
        }
    }).Ignore();

    /// <summary>Queues a cell. The report is null when the job is closed first.</summary>
    public Task<CellReport?> ComputeAsync(CellOrder order, long turn)
    {
        Interlocked.Increment(ref _computing);
        return pool.Enqueue(_lane, order, turn);
    }

    public void Report(CellReport report)
    {
        _reports.Add(report);
        if (Interlocked.Decrement(ref _computing) == 0)
        {
            // Nothing more will come, and the threads are idle until the aggregator hears of it.
            _reports.Hurry();
        }
    }

    /// <summary>Stops computing, and waits until the finished cells are reported and the interrupted ones have let go.</summary>
    public async Task DrainAsync()
    {
        await _stop.CancelAsync();
        await pool.Close(_lane);
        await _reports.FlushAsync();
    }

    public void Dispose()
    {
        _stop.Cancel();
        _ = pool.Close(_lane);
        _reports.Dispose();
    }

    private CellReport? Compute(Func<Cell, CellResult> run, CellOrder order)
    {
        var began = time.GetTimestamp();
        var (verdict, result) = (CellStatus.Computed, default(CellResult));
        try
        {
            result = order.Suspect ? guard.Run(id, order.Key, () => run(order.ToCell()), _stop.Token) : run(order.ToCell());
            if (result is null)
            {
                (verdict, result) = (CellStatus.Abandoned, CellResult.Failed(CrashGuard.Reason("The cell")));
            }

            metrics.CellsComputed.Add(1);
            metrics.CellsFailed.Add(result.Failure is null ? 0 : 1);
        }
        catch (OperationCanceledException) when (IsClosed)
        {
            return null;
        }
        catch (Exception fault)
        {
            logger.CellInterrupted(order.Key, id, fault);
            verdict = CellStatus.Interrupted;
        }

        var seconds = time.GetElapsedTime(began).TotalSeconds;
        metrics.ComputeSeconds.Add(seconds);
        return new CellReport(order.Index, order.Key, verdict, result?.ToBytes() ?? [], seconds);
    }
}
