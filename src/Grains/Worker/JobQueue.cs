using GridCV.Contracts.Messages;
using GridCV.Engine.Cells;

namespace GridCV.Grains.Worker;

/// <summary>A cell that waits for a compute thread.</summary>
internal sealed class QueuedCell(CellOrder order, CellFamily family)
    : TaskCompletionSource<CellReport?>(TaskCreationOptions.RunContinuationsAsynchronously)
{
    public CellOrder Order => order;

    public CellFamily Family => family;
}

/// <summary>Queued cells that differ only in alpha, and so share a starting point that is costly to compute.</summary>
internal sealed class CellFamily(Cell key, long sequence)
{
    public Cell Key => key;

    public long Sequence => sequence;

    public Queue<QueuedCell> Waiting { get; } = new();

    public int Running { get; set; }

    /// <summary>One of its cells has ended, so the starting point is in the cache.</summary>
    public bool HasStartingPoint { get; set; }
}

/// <summary>One job's queue in the <see cref="ComputePool"/>, whose lock guards it.</summary>
internal sealed class JobQueue
{
    private readonly Dictionary<Cell, CellFamily> _byKey = [];
    private readonly LinkedList<CellFamily> _families = [];

    /// <summary>Null until the job's dataset is loaded, and again once it is closed.</summary>
    public Func<CellOrder, CellReport?>? Compute { get; set; }

    /// <summary>Set when the queue is closed; completes when its last running cell has ended.</summary>
    public TaskCompletionSource? Closed { get; set; }

    /// <summary>The job's virtual time in fair queueing: it grows by the seconds that its cells take.</summary>
    public double VirtualTime { get; set; }

    public int Waiting { get; private set; }

    public int Running { get; private set; }

    public QueuedCell Add(CellOrder order, long sequence)
    {
        var key = order.ToCell().Family;
        if (!_byKey.TryGetValue(key, out var family))
        {
            family = new CellFamily(key, sequence);
            _byKey.Add(key, family);
            var earlier = _families.Last;
            while (earlier?.Value.Sequence > sequence)
            {
                earlier = earlier.Previous;
            }

            if (earlier is null)
            {
                _families.AddFirst(family);
            }
            else
            {
                _families.AddAfter(earlier, family);
            }
        }

        var cell = new QueuedCell(order, family);
        family.Waiting.Enqueue(cell);
        Waiting++;
        return cell;
    }

    /// <summary>
    /// The earliest family that no thread is computing, or else one whose starting point is ready. On any other family
    /// a second thread would only wait for the first.
    /// </summary>
    public CellFamily? Next()
    {
        CellFamily? shared = null;
        for (var node = _families.First; node is not null; node = node.Next)
        {
            if (node.Value is { Waiting.Count: > 0 } family)
            {
                if (family.Running == 0)
                {
                    return family;
                }

                shared ??= family.HasStartingPoint ? family : null;
            }
        }

        return shared;
    }

    public QueuedCell Begin(CellFamily family)
    {
        Waiting--;
        Running++;
        family.Running++;
        return family.Waiting.Dequeue();
    }

    public void End(CellFamily family)
    {
        Running--;
        family.HasStartingPoint = true;
        family.Running--;
        if (family.Running == 0 && family.Waiting.Count == 0)
        {
            _byKey.Remove(family.Key);
            _families.Remove(family);
        }
    }

    /// <summary>Ends every waiting cell without a report.</summary>
    public void DropWaiting()
    {
        foreach (var family in _families)
        {
            while (family.Waiting.TryDequeue(out var cell))
            {
                cell.SetResult(null);
            }
        }

        Waiting = 0;
    }
}
