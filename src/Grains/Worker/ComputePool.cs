using GridCV.Contracts;

namespace GridCV.Grains;

/// <summary>
/// The silo's compute threads. A free thread serves the job that has had the least time, so that a small sweep never waits
/// behind a large one for longer than a cell takes.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>
    /// Finished cells go back to their grains in bunches, as waking the thread pool costs more than a quick cell.
    /// </summary>
    private static readonly TimeSpan Bunch = TimeSpan.FromMilliseconds(50);

    private readonly List<Lane> _lanes = [];
    private readonly object _gate = new();
    private readonly TimeProvider _time;
    private double _served;
    private int _idle;
    private bool _disposed;

    public ComputePool(SiloResources resources, SiloMetrics metrics, TimeProvider time)
    {
        _time = time;
        metrics.Gauge("gridcv.threads", () => resources.Threads, "Compute threads.");
        metrics.Gauge("gridcv.threads.busy", () => resources.Threads - _idle, "Compute threads that are on a cell.");
        metrics.Gauge("gridcv.cells.queued", Queued, "Cells that wait for a compute thread.");
        for (var i = 0; i < resources.Threads; i++)
        {
            new Thread(Work) { IsBackground = true, Name = "GridCV compute" }.UnsafeStart();
        }
    }

    /// <summary>Lets the lane's cells run.</summary>
    public void Start(Lane lane, Func<CellOrder, CellReport?> compute)
    {
        lock (_gate)
        {
            if (lane.Closed is null)
            {
                lane.Compute = compute;
                _lanes.Add(lane);
                Monitor.PulseAll(_gate);
            }
        }
    }

    public Task<CellReport?> Enqueue(Lane lane, CellOrder order, long turn)
    {
        lock (_gate)
        {
            if (lane.Closed is not null)
            {
                return Task.FromResult<CellReport?>(null);
            }

            Monitor.Pulse(_gate);
            return lane.Add(order, turn).Task;
        }
    }

    /// <summary>Drops the lane's waiting cells. The task completes when its running cells have ended too.</summary>
    public Task Close(Lane lane)
    {
        lock (_gate)
        {
            _lanes.Remove(lane);
            lane.Compute = null;
            lane.DropWaiting();
            lane.Closed ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            if (lane.Running == 0)
            {
                lane.Closed.TrySetResult();
            }

            return lane.Closed.Task;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            Monitor.PulseAll(_gate);
        }
    }

    private long Queued()
    {
        lock (_gate)
        {
            return _lanes.Sum(lane => lane.Waiting);
        }
    }

    private void Work()
    {
        while (WaitForWork())
        {
            WorkUntilIdle();
        }
    }

    private bool WaitForWork()
    {
        lock (_gate)
        {
            _idle++;
            while (!_disposed && Neediest() is null)
            {
                Monitor.Wait(_gate);
            }

            _idle--;
            return !_disposed;
        }
    }

    private void WorkUntilIdle()
    {
        var finished = new List<(QueuedCell Cell, CellReport? Report)>();
        var delivered = _time.GetTimestamp();
        for (var task = Take(null, null); task is { } current;)
        {
            var report = current.Compute(current.Cell.Order);
            finished.Add((current.Cell, report));
            task = Take(current, report);
            if (task?.Lane != current.Lane || _time.GetElapsedTime(delivered) >= Bunch)
            {
                finished.ForEach(done => done.Cell.SetResult(done.Report));
                finished.Clear();
                delivered = _time.GetTimestamp();
            }
        }
    }

    /// <summary>Ends one cell and takes the next in one step, so that no other thread slips into this thread's family.</summary>
    private Assignment? Take(Assignment? ended, CellReport? report)
    {
        lock (_gate)
        {
            if (ended is { Lane: var last, Cell: var cell })
            {
                last.End(cell.Family);
                last.Served += report?.Seconds ?? 0;
                if (last.Running == 0)
                {
                    last.Closed?.TrySetResult();
                }
            }

            if (_disposed || Neediest() is not var (lane, family))
            {
                return null;
            }

            // A job that comes late, or was idle, gets an equal share from now on rather than all the time that it missed.
            _served = lane.Served = Math.Max(lane.Served, _served);
            var taken = new Assignment(lane, lane.Begin(family), lane.Compute!);
            if (_idle > 0 && Neediest() is not null)
            {
                Monitor.Pulse(_gate);
            }

            return taken;
        }
    }

    private (Lane Lane, Family Family)? Neediest()
    {
        (Lane Lane, Family Family)? best = null;
        foreach (var lane in _lanes)
        {
            if (!(lane.Served >= best?.Lane.Served) && lane.Next() is { } family)
            {
                best = (lane, family);
            }
        }

        return best;
    }

    private readonly record struct Assignment(Lane Lane, QueuedCell Cell, Func<CellOrder, CellReport?> Compute);
}
