using GridCV.Contracts;
using GridCV.Engine;

namespace GridCV.Grains;

/// <summary>A cell that waits for a compute thread.</summary>
internal sealed class QueuedCell(CellOrder order, Family family)
    : TaskCompletionSource<CellReport?>(TaskCreationOptions.RunContinuationsAsynchronously)
{
    public CellOrder Order => order;

    public Family Family => family;
}

/// <summary>Queued cells that differ only in alpha, and so share a costly start.</summary>
internal sealed class Family(Cell key, long turn)
{
    public Cell Key => key;

    public long Turn => turn;

    public Queue<QueuedCell> Waiting { get; } = new();

    public int Running { get; set; }

    /// <summary>One of its cells has ended, so the start is in the cache.</summary>
    public bool Started { get; set; }
}

/// <summary>One job's queue in the <see cref="ComputePool"/>, whose lock guards it.</summary>
internal sealed class Lane
{
    private readonly Dictionary<Cell, Family> _byKey = [];
    private readonly LinkedList<Family> _families = [];

    /// <summary>Null until the job's dataset is loaded, and again once it is closed.</summary>
    public Func<CellOrder, CellReport?>? Compute { get; set; }

    /// <summary>Set when the lane is closed; completes when its last running cell has ended.</summary>
    public TaskCompletionSource? Closed { get; set; }

    /// <summary>The compute time that the job has had, on the pool's scale.</summary>
    public double Served { get; set; }

    public int Waiting { get; private set; }

    public int Running { get; private set; }

    public QueuedCell Add(CellOrder order, long turn)
    {
        var key = order.ToCell().Family;
        if (!_byKey.TryGetValue(key, out var family))
        {
            family = _byKey[key] = new Family(key, turn);
            var earlier = _families.Last;
            while (earlier?.Value.Turn > turn)
            {
                earlier = earlier.Previous;
            }

            _ = earlier is null ? _families.AddFirst(family) : _families.AddAfter(earlier, family);
        }

        var cell = new QueuedCell(order, family);
        family.Waiting.Enqueue(cell);
        Waiting++;
        return cell;
    }

    /// <summary>
    /// The earliest family that no thread is on. Failing that, one that has its start, since a second thread on any other would
    /// only wait for the first.
    /// </summary>
    public Family? Next()
    {
        Family? shared = null;
        for (var node = _families.First; node is not null; node = node.Next)
        {
            if (node.Value is { Waiting.Count: > 0 } family)
            {
                if (family.Running == 0)
                {
                    return family;
                }

                shared ??= family.Started ? family : null;
            }
        }

        return shared;
    }

    public QueuedCell Begin(Family family)
    {
        (Waiting, Running) = (Waiting - 1, Running + 1);
        family.Running++;
        return family.Waiting.Dequeue();
    }

    public void End(Family family)
    {
        Running--;
        family.Started = true;
        if (--family.Running == 0 && family.Waiting.Count == 0)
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
