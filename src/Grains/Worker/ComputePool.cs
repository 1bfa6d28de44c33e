using GridCV.Contracts.Messages;
using GridCV.Grains.Infrastructure;

namespace GridCV.Grains.Worker;

/// <summary>
/// The silo's compute threads, shared among jobs by fair queueing: a free thread serves the job that has had the least
/// time. A small sweep therefore never waits behind a large one for longer than a cell takes.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>
    /// Finished cells return to their grains in batches, since waking the thread pool costs more than a quick cell.
    /// </summary>
    private static readonly TimeSpan DeliveryInterval = TimeSpan.FromMilliseconds(50);

    private readonly List<JobQueue> _queues = [];
    private readonly object _gate = new();
    private readonly TimeProvider _time;
    private double _virtualTime;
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

    /// <summary>Lets the queue's cells run.</summary>
    public void Start(JobQueue queue, Func<CellOrder, CellReport?> compute)
    {
        lock (_gate)
        {
            if (queue.Closed is null)
            {
                queue.Compute = compute;
                _queues.Add(queue);
                Monitor.PulseAll(_gate);
            }
        }
    }

    public Task<CellReport?> Enqueue(JobQueue queue, CellOrder order, long sequence)
    {
        lock (_gate)
        {
            if (queue.Closed is not null)
            {
                return Task.FromResult<CellReport?>(null);
            }

            Monitor.Pulse(_gate);
            return queue.Add(order, sequence).Task;
        }
    }

    /// <summary>Drops the queue's waiting cells. The task completes when its running cells have ended too.</summary>
    public Task Close(JobQueue queue)
    {
        lock (_gate)
        {
            _queues.Remove(queue);
            queue.Compute = null;
            queue.DropWaiting();
            queue.Closed ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            if (queue.Running == 0)
            {
                queue.Closed.TrySetResult();
            }

            return queue.Closed.Task;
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
            return _queues.Sum(queue => queue.Waiting);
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
            while (!_disposed && NextToRun() is null)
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
        var next = Take(ended: null, report: null);
        while (next is { } current)
        {
            var report = current.Compute(current.Cell.Order);
            finished.Add((current.Cell, report));
            next = Take(current, report);
            if (next?.Queue != current.Queue || _time.GetElapsedTime(delivered) >= DeliveryInterval)
            {
                finished.ForEach(done => done.Cell.SetResult(done.Report));
                finished.Clear();
                delivered = _time.GetTimestamp();
            }
        }
    }

    /// <summary>
    /// Ends one cell and takes the next under one lock, so that no other thread takes this thread's family.
    /// </summary>
    private Assignment? Take(Assignment? ended, CellReport? report)
    {
        lock (_gate)
        {
            if (ended is { Queue: var last, Cell: var cell })
            {
                last.End(cell.Family);
                last.VirtualTime += report?.Seconds ?? 0;
                if (last.Running == 0)
                {
                    last.Closed?.TrySetResult();
                }
            }

            if (_disposed || NextToRun() is not var (queue, family))
            {
                return null;
            }

            // A job that is new or was idle starts at the current virtual time. It is not owed the time that it missed.
            _virtualTime = Math.Max(queue.VirtualTime, _virtualTime);
            queue.VirtualTime = _virtualTime;
            var taken = new Assignment(queue, queue.Begin(family), queue.Compute!);
            if (_idle > 0 && NextToRun() is not null)
            {
                Monitor.Pulse(_gate);
            }

            return taken;
        }
    }

    private (JobQueue Queue, CellFamily Family)? NextToRun()
    {
        (JobQueue Queue, CellFamily Family)? best = null;
        foreach (var queue in _queues)
        {
            var isEarlier = best is null || queue.VirtualTime < best.Value.Queue.VirtualTime;
            if (isEarlier && queue.Next() is { } family)
            {
                best = (queue, family);
            }
        }

        return best;
    }

    private readonly record struct Assignment(JobQueue Queue, QueuedCell Cell, Func<CellOrder, CellReport?> Compute);
}
