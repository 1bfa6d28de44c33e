using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;

namespace GridCV.Grains.Aggregator;

/// <summary>
/// Keeps a job's plan and the store in step: stored cells go into the plan, and new ones into both, in batches.
/// Saving is write-behind: the job goes on while a batch is being written, since a lost cell can be computed again.
/// </summary>
internal sealed class ResultRecorder(
    AggregatorServices services, Claim claim, JobPlan plan, JobStatus status, CancellationToken giveUp)
{
    private const int LookupSize = 4096;
    private const int MaxUnsavedCells = 50_000;
    private const int MaxUnsavedBytes = 64 << 20;
    private static readonly TimeSpan ClaimCheckInterval = TimeSpan.FromSeconds(2);

    private readonly List<StoredCell> _new = [];
    private int _unsavedCells;
    private long _unsavedBytes;
    private long _lastSave;
    private int _abandoned;
    private BestCandidate? _best;
    private DateTimeOffset _bestDue;

    public JobPlan Plan => plan;

    /// <summary>The job as it is stored.</summary>
    public JobStatus Status { get; private set; } = status;

    /// <summary>Completes when every save that has begun is in the store. It fails if one of them has.</summary>
    public Task Saved { get; private set; } = Task.CompletedTask;

    /// <summary>So many results wait for the store that no more cells should be sent out.</summary>
    public bool IsBackedUp => _unsavedCells >= MaxUnsavedCells || _unsavedBytes >= MaxUnsavedBytes;

    /// <summary>The progress has changed, or it is time to check that the claim still holds.</summary>
    public bool ShouldSave => (plan.Total, plan.Done) != (Status.Progress.Total, Status.Progress.Done)
        || services.Time.GetElapsedTime(_lastSave) > ClaimCheckInterval;

    /// <summary>Records the cells of the plan's round that the store already has.</summary>
    public async Task ReadRoundAsync(CancellationToken cancellationToken)
    {
        for (var first = 0; first < plan.Cells.Count; first += LookupSize)
        {
            var keys = new Guid[Math.Min(LookupSize, plan.Cells.Count - first)];
            for (var i = 0; i < keys.Length; i++)
            {
                keys[i] = plan.KeyOf(plan.Cells[first + i]);
            }

            var found = await Retries.UntilCancelledAsync(() => services.Store.FindCellsAsync(keys), cancellationToken);
            var faults = new List<StoredCell>();
            for (var i = 0; i < keys.Length; i++)
            {
                if (!found.TryGetValue(keys[i], out var bytes))
                {
                    continue;
                }

                var result = CellResult.FromBytes(bytes);
                if (LegacyFaults.IsFault(result))
                {
                    faults.Add(new StoredCell(keys[i], bytes));
                }
                else
                {
                    plan.Record(first + i, result);
                }
            }

            // The store keeps the first result under a key, so these must go before their cells are computed again.
            if (faults.Count > 0)
            {
                await Retries.UntilCancelledAsync(() => services.Store.DiscardCellsAsync(faults), cancellationToken);
            }
        }
    }

    /// <summary>
    /// Whether the report is of a cell that this round still lacks, rather than repeated or of another round.
    /// </summary>
    public bool IsExpected(CellReport report) =>
        (uint)report.Index < plan.Cells.Count && !plan.IsRecorded(report.Index)
            && plan.KeyOf(plan.Cells[report.Index]) == report.Key;

    public void Record(CellReport report, CellResult result)
    {
        plan.Record(report.Index, result);

        // An abandoned cell may succeed on other silos, so its failure is not stored.
        if (report.Status == CellStatus.Computed)
        {
            _new.Add(new StoredCell(report.Key, report.Result));
            _unsavedCells++;
            _unsavedBytes += report.Result.Length;
        }
        else
        {
            _abandoned++;
        }
    }

    /// <summary>Queues the new cells and the progress for the store, behind any earlier save.</summary>
    public void BeginSave()
    {
        var progress = new JobProgress(plan.Round, plan.Total, plan.Done, plan.Failed, CurrentBest(), _abandoned);
        Saved = SaveAsync(Saved, Batches.Split(_new, cell => cell.Result.Length), progress);
        _new.Clear();
    }

    private async Task SaveAsync(Task earlier, List<StoredCell[]> batches, JobProgress progress)
    {
        await earlier;
        foreach (var batch in batches)
        {
            // The progress counts only stored cells, so it moves with the last batch.
            var stored = batch == batches[^1] ? progress : Status.Progress;
            Status = await Retries.UntilCancelledAsync(() => services.Store.SaveAsync(claim, batch, stored), giveUp)
                ?? throw new ClaimLapsedException();
            services.Metrics.CellsStored.Add(batch.Length);
            _unsavedCells -= batch.Length;
            _unsavedBytes -= batch.Sum(cell => cell.Result.Length);
        }

        _lastSave = services.Time.GetTimestamp();
    }

    /// <summary>Finding the best takes a pass over the grid, so it is throttled to a fiftieth of the time.</summary>
    private BestCandidate? CurrentBest()
    {
        var now = services.Time.GetUtcNow();
        if (now >= _bestDue || plan.RoundComplete)
        {
            _best =
                plan.BestSoFar() is { Score: { } score } best
                    ? new BestCandidate(WireCandidate.From(best.Candidate), score)
                    : null;
            _bestDue = now + ((services.Time.GetUtcNow() - now) * 50);
        }

        return _best;
    }
}
