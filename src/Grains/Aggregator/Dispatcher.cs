using GridCV.Contracts;

namespace GridCV.Grains;

/// <summary>
/// Keeps a window of a job's cells in flight on each silo, so that faster silos get more, and takes back lost ones.
/// </summary>
internal sealed class Dispatcher(AggregatorServices services, string jobId)
{
    /// <summary>
    /// A silo that has cells and says nothing for this long is asked whether it still has them. Cells may take hours.
    /// </summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<SiloAddress, Share> _shares = [];
    private readonly Dictionary<int, Share> _holders = [];
    private readonly long _began = services.Time.GetTimestamp();
    private long _sent;

    /// <summary>The open round's cells; null between rounds.</summary>
    public Backlog? Backlog { get; set; }

    /// <summary>
    /// Greets silos that have joined, takes back the cells of those that have gone, and asks after silent ones.
    /// </summary>
    public void CheckSilos()
    {
        foreach (var silo in services.Workers.Active.Where(silo => !_shares.ContainsKey(silo)))
        {
            AskAsync(_shares[silo] = new Share(silo, services.Workers.WorkerOn(silo))).Ignore();
        }

        foreach (var share in _shares.Values.ToList())
        {
            var (status, quiet) = (services.Workers.StatusOf(share.Silo), services.Time.GetElapsedTime(share.LastContact));
            if (status != SiloStatus.Active)
            {
                _shares.Remove(share.Silo);
                TakeBack(share, share.Cells.Keys, "it has gone", crashed: status != SiloStatus.ShuttingDown);
            }
            else if (!share.IsBeingAsked && !share.HasOtherEngine
                && (share.Threads == 0 ? quiet > PauseAfterFault : share.Cells.Count > 0 && quiet > Silence))
            {
                AskAsync(share).Ignore();
            }
        }
    }

    /// <summary>Fills the windows a piece at a time in turn, so that a small round is spread over all silos.</summary>
    public void Supply()
    {
        // The first silo to answer must not take all of a small round.
        if (_sent == 0 && _shares.Values.Any(share => share.IsBeingAsked) && services.Time.GetElapsedTime(_began) < Silence)
        {
            return;
        }

        var batches = new Dictionary<Share, List<CellOrder>>();
        var hungry = new Queue<Share>(_shares.Values.Where(share => share.HasRoom));
        while (hungry.TryDequeue(out var share) && Backlog?.Take(share) is { Count: > 0 } piece)
        {
            foreach (var order in piece)
            {
                (share.Cells[order.Index], _holders[order.Index]) = (_sent++, share);
            }

            share.PieceSize = piece.Count;
            (batches.TryGetValue(share, out var batch) ? batch : batches[share] = []).AddRange(piece);
            if (share.HasRoom)
            {
                hungry.Enqueue(share);
            }
        }

        foreach (var (share, batch) in batches)
        {
            SendAsync(share, [.. batch]).Ignore();
        }
    }

    public void Heard(SiloAddress silo, CellReport[] reports)
    {
        if (_shares.TryGetValue(silo, out var share))
        {
            share.LastContact = services.Time.GetTimestamp();
            share.Learn(reports);
        }
    }

    /// <summary>Notes that a cell is no longer in flight, whichever silo reported it. False when it was not.</summary>
    public bool Settle(int index) => _holders.Remove(index, out var share) && share.Cells.Remove(index);

    private async Task SendAsync(Share share, CellOrder[] orders)
    {
        var round = Backlog;
        share.LastContact = services.Time.GetTimestamp();
        try
        {
            await share.Worker.Run(jobId, orders);
        }
        catch (Exception fault) when (round == Backlog)
        {
            // The cells that it took earlier stay with it until it is declared dead or admits to having none.
            (share.Threads, share.LastContact) = (0, services.Time.GetTimestamp());
            TakeBack(
                share, orders.Select(order => order.Index), $"a call to it failed with {fault.GetType().Name}", crashed: true);
        }
    }

    private async Task AskAsync(Share share)
    {
        var contact = share.LastContact;
        share.IsBeingAsked = true;
        try
        {
            var state = await share.Worker.Inspect(jobId);
            share.HasOtherEngine = state.EngineVersion != services.Limits.EngineVersion;
            share.Threads = share.HasOtherEngine ? 0 : state.Threads;
            if (share.HasOtherEngine)
            {
                services.Logger.OtherEngine(jobId, share.Silo, state.EngineVersion);
            }
            else if (!state.HasCells && share.Cells.Count > 0 && share.LastContact == contact)
            {
                // It may be unable to load the dataset, so it pauses while the others get the first chance at its cells.
                share.Threads = 0;
                TakeBack(share, share.Cells.Keys, "it no longer has them", crashed: false);
            }
        }
        finally
        {
            (share.IsBeingAsked, share.LastContact) = (false, services.Time.GetTimestamp());
        }

        Supply();
    }

    private void TakeBack(Share share, IEnumerable<int> indexes, string reason, bool crashed)
    {
        // A silo works in the order of sending, so only the first few cells can have been running when it died.
        var lost = indexes.Where(share.Cells.ContainsKey).OrderBy(index => share.Cells[index]).ToList();
        var suspects = crashed ? Backlog.SuspectsPerRun * Math.Max(1, share.Threads) : 0;
        foreach (var index in lost)
        {
            Settle(index);
            Backlog?.Return(index, suspect: suspects-- > 0);
        }

        if (lost.Count > 0)
        {
            services.Metrics.CellsResent.Add(lost.Count);
            services.Logger.CellsTakenBack(jobId, lost.Count, share.Silo, reason);
        }
    }
}
