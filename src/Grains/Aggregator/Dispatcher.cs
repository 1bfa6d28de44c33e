using GridCV.Contracts.Messages;
using GridCV.Grains.Infrastructure;
using Microsoft.Extensions.Logging;

namespace GridCV.Grains.Aggregator;

/// <summary>
/// Sends a job's cells to the silos. Each silo has a <see cref="WorkerWindow"/>, which is refilled as its reports
/// arrive, so a faster silo gets more cells.
/// </summary>
/// <remarks>
/// A cell has no time limit. It returns to the backlog only when its silo leaves the cluster, when a call to the silo
/// fails, or when the silo says that it has no cells or cannot report them. The membership alone is not enough: two
/// silos that are cut off from each other both stay members while a third reaches them. All methods run on the
/// aggregator's scheduler, so they need no locks, but any state may change across an await.
/// </remarks>
internal sealed class Dispatcher(
    string jobId, int engineVersion, IClusterWorkers workers, SiloMetrics metrics, TimeProvider time, ILogger logger)
{
    /// <summary>A silo that has cells and has sent nothing for this long is asked whether it still has them.</summary>
    private static readonly TimeSpan IdleProbeInterval = TimeSpan.FromSeconds(2);

    /// <summary>An unconfirmed silo is probed this often.</summary>
    private static readonly TimeSpan RetryProbeInterval = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(10);

    /// <summary>The first cells wait this long for every silo to answer its first probe.</summary>
    private static readonly TimeSpan StartupWait = TimeSpan.FromSeconds(2);

    private readonly Dictionary<SiloAddress, WorkerWindow> _windows = [];
    private readonly Dictionary<int, WorkerWindow> _windowOfCell = [];
    private readonly long _created = time.GetTimestamp();
    private bool _hasSent;

    /// <summary>The cells of the current round that are yet to be sent; null between rounds.</summary>
    public Backlog? Backlog { get; set; }

    /// <summary>What each silo that takes cells has done.</summary>
    public IEnumerable<SiloActivity> Silos => _windows.Values
        .Where(window => window.Availability == WorkerAvailability.Available)
        .Select(window =>
            new SiloActivity($"{window.Silo.Endpoint}", window.Threads, window.Cells.Count, window.CellsReported));

    /// <summary>Adds the silos that have joined, removes those that have left, and probes those that are due.</summary>
    public void CheckSilos()
    {
        foreach (var silo in workers.ActiveSilos.Where(silo => !_windows.ContainsKey(silo)))
        {
            var window = new WorkerWindow(silo, workers.WorkerOn(silo));
            _windows.Add(silo, window);
            ProbeAsync(window).Ignore();
        }

        foreach (var window in _windows.Values.ToList())
        {
            var status = workers.StatusOf(window.Silo);
            if (status != SiloStatus.Active)
            {
                _windows.Remove(window.Silo);
                Requeue(window, window.Cells, "it has gone", crashed: status != SiloStatus.ShuttingDown);
            }
            else if (IsProbeDue(window))
            {
                ProbeAsync(window).Ignore();
            }
        }
    }

    /// <summary>Fills the windows from the backlog, and sends each silo its new cells in one call.</summary>
    public void FillWindows()
    {
        if (Backlog is not { } backlog || IsWaitingForFirstProbes())
        {
            return;
        }

        foreach (var (window, orders) in AssignRoundRobin(backlog))
        {
            SendAsync(window, [.. orders]).Ignore();
        }
    }

    /// <summary>Notes that the silo is alive, and how long its cells take.</summary>
    public void OnReports(SiloAddress silo, CellReport[] reports)
    {
        if (_windows.TryGetValue(silo, out var window))
        {
            window.LastContact = time.GetTimestamp();
            window.CellsReported += reports.Length;
            window.RecordTimes(reports);
        }
    }

    /// <summary>Removes a cell from its window, whichever silo reported it. False when it was not in flight.</summary>
    public bool RemoveFromWindow(int index) =>
        _windowOfCell.Remove(index, out var window) && window.Cells.Remove(index);

    /// <summary>Without this wait, the first silo to answer would take all the cells of a small round.</summary>
    private bool IsWaitingForFirstProbes() =>
        !_hasSent
        && _windows.Values.Any(window => window.IsBeingProbed)
        && time.GetElapsedTime(_created) < StartupWait;

    private bool IsProbeDue(WorkerWindow window)
    {
        var sinceContact = time.GetElapsedTime(window.LastContact);
        return !window.IsBeingProbed && window.Availability switch
        {
            WorkerAvailability.Unconfirmed => sinceContact > RetryProbeInterval,
            WorkerAvailability.Available => window.Cells.Count > 0 && sinceContact > IdleProbeInterval,
            _ => false,
        };
    }

    /// <summary>Gives each silo one group of cells in turn, so that a small round is spread over all of them.</summary>
    private Dictionary<WorkerWindow, List<CellOrder>> AssignRoundRobin(Backlog backlog)
    {
        ShareOut(backlog.Count + _windowOfCell.Count);
        var assigned = new Dictionary<WorkerWindow, List<CellOrder>>();
        var withRoom = new Queue<WorkerWindow>(_windows.Values.Where(window => window.HasRoom));
        while (withRoom.TryDequeue(out var window))
        {
            var group = backlog.Take(window);
            if (group.Count == 0)
            {
                break;
            }

            AddToWindow(window, group);
            if (!assigned.TryAdd(window, group))
            {
                assigned[window].AddRange(group);
            }

            if (window.HasRoom)
            {
                withRoom.Enqueue(window);
            }
        }

        return assigned;
    }

    /// <summary>
    /// Factoring: a silo among many holds at most half its share of the unfinished cells, and a lone silo all. The
    /// time of a round's first cells says little about its last, so a few silos could otherwise take nearly all.
    /// </summary>
    private void ShareOut(int unfinished)
    {
        var available = _windows.Values.Where(window => window.Availability == WorkerAvailability.Available).ToList();
        var threads = available.Sum(window => window.Threads);
        available.ForEach(window => window.FairShare = unfinished / ((2.0 * threads) - window.Threads));
    }

    private void AddToWindow(WorkerWindow window, List<CellOrder> group)
    {
        _hasSent = true;
        window.AdaptTo(group);
        foreach (var order in group)
        {
            window.Cells.Add(order.Index);
            _windowOfCell[order.Index] = window;
        }
    }

    private async Task SendAsync(WorkerWindow window, CellOrder[] orders)
    {
        var backlogWhenSent = Backlog;
        window.LastContact = time.GetTimestamp();
        try
        {
            await window.Worker.Run(jobId, orders);
        }
        catch (Exception fault)
        {
            // Once the round is over, these indexes name other cells.
            if (Backlog != backlogWhenSent)
            {
                return;
            }

            // Only this call's cells are requeued. The silo may be alive, and still computing its earlier ones.
            OnCallFailed(window, orders.Select(order => order.Index), fault);
        }
    }

    private void OnCallFailed(WorkerWindow window, IEnumerable<int> lost, Exception fault)
    {
        window.Availability = WorkerAvailability.Unconfirmed;
        window.LastContact = time.GetTimestamp();
        Requeue(window, lost, $"a call to it failed with {fault.GetType().Name}", crashed: true);
    }

    /// <summary>Asks a silo for its state. If the call fails, <see cref="CheckSilos"/> probes again later.</summary>
    private async Task ProbeAsync(WorkerWindow window)
    {
        var contactBefore = window.LastContact;
        window.IsBeingProbed = true;
        try
        {
            var state = await window.Worker.Inspect(jobId).WaitAsync(ProbeTimeout, time);
            OnProbeAnswered(window, state, isStale: window.LastContact != contactBefore);
        }
        catch (Exception fault)
        {
            OnCallFailed(window, window.Cells, fault);
        }
        finally
        {
            window.IsBeingProbed = false;
            window.LastContact = time.GetTimestamp();
        }

        FillWindows();
    }

    /// <summary>
    /// An answer is stale if cells or reports passed during the probe, so that it may not count them.
    /// </summary>
    private void OnProbeAnswered(WorkerWindow window, WorkerState state, bool isStale)
    {
        window.Threads = state.Threads;
        if (state.EngineVersion != engineVersion)
        {
            window.Availability = WorkerAvailability.Incompatible;
            logger.OtherEngine(jobId, window.Silo, state.EngineVersion);
        }
        else if (state.CannotReport)
        {
            window.Availability = WorkerAvailability.Unconfirmed;
            Requeue(window, window.Cells, "its reports do not arrive", crashed: false);
        }
        else if (window.Cells.Count > 0 && !state.HasCells && !isStale)
        {
            // It may be unable to load the dataset. Until its next probe, the other silos can take its cells.
            window.Availability = WorkerAvailability.Unconfirmed;
            Requeue(window, window.Cells, "it no longer has them", crashed: false);
        }
        else
        {
            window.Availability = WorkerAvailability.Available;
        }
    }

    /// <summary>Returns lost cells to the backlog. After a crash they are suspects: one may have caused it.</summary>
    private void Requeue(WorkerWindow window, IEnumerable<int> indexes, string reason, bool crashed)
    {
        var lost = indexes.Where(window.Cells.Contains).ToList();
        foreach (var index in lost)
        {
            RemoveFromWindow(index);
            Backlog?.Return(index, suspect: crashed);
        }

        if (lost.Count > 0)
        {
            metrics.CellsResent.Add(lost.Count);
            logger.CellsRequeued(jobId, lost.Count, window.Silo, reason);
        }
    }
}
