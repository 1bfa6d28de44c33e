using GridCV.Contracts;
using GridCV.Engine;

namespace GridCV.Grains;

/// <summary>
/// Keeps a job's plan and the store in step: stored cells go into the plan, and new ones into both, in batches.
/// </summary>
internal sealed class ResultRecorder(AggregatorServices services, Claim claim, JobPlan plan, JobStatus status)
{
    private const int LookupSize = 4096;
    private static readonly TimeSpan ClaimCheck = TimeSpan.FromSeconds(2);

    private List<StoredCell> _unsaved = [];
    private long _saved;
    private int _abandoned;
    private BestCandidate? _leader;
    private DateTimeOffset _leaderDue;

    public JobPlan Plan => plan;

    /// <summary>The job as it is stored.</summary>
    public JobStatus Status { get; private set; } = status;

    public int Unsaved => _unsaved.Count;

    /// <summary>There is news to store, or it is time to make sure that the claim still holds.</summary>
    public bool ShouldSave => (plan.Total, plan.Done) != (Status.Progress.Total, Status.Progress.Done)
        || services.Time.GetElapsedTime(_saved) > ClaimCheck;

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
            for (var i = 0; i < keys.Length; i++)
            {
                if (found.TryGetValue(keys[i], out var result))
                {
                    plan.Record(first + i, CellResult.FromBytes(result));
                }
            }
        }
    }

    /// <summary>Whether the report is of a cell that this round still lacks, rather than repeated or of another round.</summary>
    public bool Awaits(CellReport report) =>
        (uint)report.Index < plan.Cells.Count && !plan.IsRecorded(report.Index)
            && plan.KeyOf(plan.Cells[report.Index]) == report.Key;

    public void Record(CellReport report)
    {
        plan.Record(report.Index, CellResult.FromBytes(report.Result));

        // An abandoned cell may do well on other silos, so its failure is not kept.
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
        var progress = new JobProgress(plan.Round, plan.Total, plan.Done, plan.Failed, CurrentLeader(), _abandoned);
        (var cells, _unsaved) = (_unsaved, []);
        Status = await Retries.UntilCancelledAsync(() => services.Store.SaveAsync(claim, cells, progress), cancellationToken)
            ?? throw new ClaimLapsedException();
        _saved = services.Time.GetTimestamp();
        services.Metrics.CellsStored.Add(cells.Count);
    }

    /// <summary>Finding the leader takes a pass over the grid, so it gets a fiftieth of the time at most.</summary>
    private BestCandidate? CurrentLeader()
    {
        var now = services.Time.GetUtcNow();
        if (now >= _leaderDue || plan.RoundComplete)
        {
            _leader =
                plan.BestSoFar() is { Score: { } score } best ? new BestCandidate(WireCandidate.From(best.Candidate), score) : null;
            _leaderDue = now + ((services.Time.GetUtcNow() - now) * 50);
        }

        return _leader;
    }
}
