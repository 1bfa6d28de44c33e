using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using GridCV.Client.Connection;
using GridCV.Contracts.Messages;
using GridCV.Engine;
using GridCV.Engine.Jobs;

namespace GridCV.Client.Jobs;

/// <summary>
/// Runs and watches sweeps and studies, wherever their silos are. A subclass says how the dataset reaches the silos
/// and how the outcome comes back. One instance serves any number of jobs and threads.
/// </summary>
internal abstract class JobClient(IGrainCaller caller) : IAsyncDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>For each job that this client submitted, how many cells the job had computed by then.</summary>
    private readonly ConcurrentDictionary<string, long> _computedBefore = new();

    protected IGrainCaller Caller => caller;

    /// <summary>Starts, resumes or attaches to the job, and waits for its outcome.</summary>
    /// <param name="job">The job.</param>
    /// <param name="progress">Is given each new status, in order.</param>
    /// <param name="uploaded">Is given the fraction of the dataset that has been uploaded, if any must be.</param>
    /// <param name="cancellationToken">Stops the waiting. A job on a cluster goes on; an embedded one stops.</param>
    /// <exception cref="FitException">The job failed or was cancelled.</exception>
    public abstract Task<JobOutcome> RunAsync(
        PlannedJob job,
        IProgress<SweepStatus>? progress,
        IProgress<double>? uploaded,
        CancellationToken cancellationToken);

    /// <summary>The status now, and each time it changes, until the job is no longer running.</summary>
    public async IAsyncEnumerable<SweepStatus> WatchAsync(
        string id, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var status = await GetStatusAsync(id, cancellationToken).ConfigureAwait(false);
        yield return status;
        while (status.State == SweepState.Running)
        {
            var job = await caller.CallAsync(
                grains => grains.Aggregator(id).Watch(WatchInterval), CallPolicy.WaitForRecovery, cancellationToken)
                .ConfigureAwait(false);
            var next = Describe(id, job ?? throw Unknown(id));
            if (next != status)
            {
                status = next;
                yield return status;
            }
        }
    }

    public async Task<SweepStatus> GetStatusAsync(string id, CancellationToken cancellationToken) =>
        await FindAsync(id, cancellationToken).ConfigureAwait(false) ?? throw Unknown(id);

    /// <summary>The status now. Null for an unknown job.</summary>
    public async Task<SweepStatus?> FindAsync(string id, CancellationToken cancellationToken)
    {
        Hashes.CheckId(id);
        var policy = _computedBefore.ContainsKey(id) ? CallPolicy.WaitForRecovery : CallPolicy.FailFast;
        var job = await caller.CallAsync(grains => grains.Store().Find(id), policy, cancellationToken)
            .ConfigureAwait(false);
        return job is null ? null : Describe(id, job);
    }

    /// <summary>All jobs, the newest first.</summary>
    public async Task<IReadOnlyList<SweepStatus>> ListAsync(CancellationToken cancellationToken)
    {
        var jobs = await caller.CallAsync(grains => grains.Store().List(), CallPolicy.FailFast, cancellationToken)
            .ConfigureAwait(false);
        return [.. jobs.Select(job => Describe(job.Id, job))];
    }

    public async Task CancelAsync(string id, CancellationToken cancellationToken)
    {
        await GetStatusAsync(id, cancellationToken).ConfigureAwait(false);
        await caller.CallAsync(grains => grains.Aggregator(id).Cancel(), CallPolicy.WaitForRecovery, cancellationToken)
            .ConfigureAwait(false);
    }

    public async Task DeleteAsync(string id, CancellationToken cancellationToken)
    {
        await GetStatusAsync(id, cancellationToken).ConfigureAwait(false);
        await caller.CallAsync(grains => grains.Aggregator(id).Delete(), CallPolicy.LongRunning, cancellationToken)
            .ConfigureAwait(false);
        _computedBefore.TryRemove(id, out _);
    }

    public virtual ValueTask DisposeAsync() => caller.DisposeAsync();

    /// <summary>Sets the count of reused cells, which depends on when this client submitted the job.</summary>
    protected static JobOutcome WithReusedCells(JobOutcome outcome, int reused) => new(
        outcome.Sweep is { } sweep ? sweep with { Cells = sweep.Cells with { Reused = reused } } : null,
        outcome.Study is { } study ? study with { Cells = study.Cells with { Reused = reused } } : null);

    /// <summary>Submits the job to its aggregator. False when the silos do not have its dataset.</summary>
    protected async Task<bool> TrySubmitAsync(JobSpec spec, CancellationToken cancellationToken)
    {
        var status = await caller.CallAsync(
            grains => grains.Aggregator(spec.Id).Submit(spec), CallPolicy.WaitForRecovery, cancellationToken)
            .ConfigureAwait(false);
        if (status is not null)
        {
            _computedBefore[spec.Id] = status.Computed;
        }

        return status is not null;
    }

    /// <summary>Waits until the job is done, and returns its last status.</summary>
    /// <exception cref="FitException">The job failed or was cancelled.</exception>
    protected async Task<SweepStatus> WaitUntilDoneAsync(
        string id, IProgress<SweepStatus>? progress, CancellationToken cancellationToken)
    {
        SweepStatus? last = null;
        await foreach (var status in WatchAsync(id, cancellationToken).ConfigureAwait(false))
        {
            progress?.Report(status);
            last = status;
        }

        return last!.State == SweepState.Done
            ? last
            : throw new FitException(last.Failure ?? $"Sweep {id} was cancelled. Submit it again to resume it.");
    }

    private static InputException Unknown(string id) =>
        new($"There is no sweep {id}. `gridcv status` lists the sweeps.");

    private SweepStatus Describe(string id, JobStatus job)
    {
        var progress = job.Progress;
        var computed = job.Computed - _computedBefore.GetValueOrDefault(id);
        return new SweepStatus
        {
            Id = id,
            State = (SweepState)job.State,
            Round = progress.Round,
            Total = progress.Total,
            Done = progress.Done,
            Failed = progress.Failed,
            Reused = (int)Math.Clamp(progress.Done - progress.Abandoned - computed, 0, progress.Done),
            Best = progress.Best?.Candidate.ToCandidate(),
            BestScore = progress.Best?.Score,
            Failure = job.Failure,
            Submitted = job.Submitted,
        };
    }
}
