using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Store;

namespace GridCV.Grains.Aggregator;

/// <summary>
/// Keeps a job's plan and the store in step: stored cells go into the plan, and new ones into both, in batches.
/// </summary>
internal sealed class ResultRecorder(AggregatorServices services, Claim claim, JobPlan plan, JobStatus status)
{
    private const int LookupSize = 4096;
    private static readonly TimeSpan ClaimCheckInterval = TimeSpan.FromSeconds(2);

    private List<StoredCell> _unsaved = [];
    private long _lastSave;
    private int _abandoned;
    private BestCandidate? _best;
    private DateTimeOffset _bestDue;

    public JobPlan Plan => plan;

    /// <summary>The job as it is stored.</summary>
    public JobStatus Status { get; private set; } = status;

    public int Unsaved => _unsaved.Count;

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
            _unsaved.Add(new StoredCell(report.Key, report.Result));
        }
        else
        {
            _abandoned++;
        }
    }

    public async Task SaveAsync(CancellationToken cancellationToken)
    {
        var progress = new JobProgress(plan.Round, plan.Total, plan.Done, plan.Failed, CurrentBest(), _abandoned);
        var cells = _unsaved;
        _unsaved = [];
        Status = await Retries.UntilCancelledAsync(
            () => services.Store.SaveAsync(claim, cells, progress), cancellationToken)
            ?? throw new ClaimLapsedException();
        _lastSave = services.Time.GetTimestamp();
        services.Metrics.CellsStored.Add(cells.Count);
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
