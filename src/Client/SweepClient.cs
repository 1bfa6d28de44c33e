using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using GridCV.Engine;
using GridCV.Grains;

namespace GridCV.Client;

/// <summary>
/// Submits sweeps to a cluster, watches them and fetches their results. One instance serves any number of threads.
/// </summary>
/// <remarks>
/// A sweep belongs to the cluster: a cancellation token stops the waiting, and only <see cref="CancelAsync"/> stops the sweep.
/// Any method may throw <see cref="ClusterException"/>, and <see cref="InputException"/> for an unknown id.
/// </remarks>
public sealed class SweepClient : IAsyncDisposable, IDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);

    private readonly ISiloLink _link;
    private readonly Handover? _handover;

    /// <summary>For each sweep that this client submitted, how many cells it had computed by then.</summary>
    private readonly ConcurrentDictionary<string, long> _computedBefore = new();

    /// <summary>Creates a client that connects when it is first used.</summary>
    /// <exception cref="InputException">A gateway's address or the TLS folder cannot be used.</exception>
    public SweepClient(SweepClientOptions options)
        : this(new GatewayLink(options ?? throw new ArgumentNullException(nameof(options))), handover: null)
    {
    }

    internal SweepClient(ISiloLink link, Handover? handover) => (_link, _handover) = (link, handover);

    /// <summary>Creates a client and connects it now, so that a wrong address shows at once.</summary>
    public static async Task<SweepClient> ConnectAsync(SweepClientOptions options, CancellationToken cancellationToken = default)
    {
        var client = new SweepClient(options);
        try
        {
            await client._link.CallAsync(grains => grains.Store().GetLimits(), Patience.Brief, cancellationToken)
                .ConfigureAwait(false);
            return client;
        }
        catch
        {
            await client.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>
    /// Uploads the dataset and starts a sweep. The same data and options attach to the same sweep, or resume it.
    /// </summary>
    /// <returns>The sweep's id.</returns>
    /// <exception cref="InputException">The options do not fit the data, or either is past the cluster's limits.</exception>
    public async Task<string> SubmitAsync(Dataset dataset, SweepOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        ArgumentNullException.ThrowIfNull(options);
        var job = new Job(options);
        var plan = await OwnThread.Run(() => JobPlan.Create(dataset, job)).WaitAsync(cancellationToken).ConfigureAwait(false);
        return await SubmitAsync(dataset, job, plan, uploaded: null, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The sweep's status now, and each time it changes. The last one is the first that is not running.</summary>
    public async IAsyncEnumerable<SweepStatus> WatchAsync(
        string id, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var status = await GetStatusAsync(id, cancellationToken).ConfigureAwait(false);
        yield return status;
        while (status.State == SweepState.Running)
        {
            var next = Describe(id, await _link
                .CallAsync(grains => grains.Aggregator(id).Watch(WatchInterval), Patience.ThroughOutage, cancellationToken)
                .ConfigureAwait(false));
            if (next != status)
            {
                yield return status = next;
            }
        }
    }

    /// <summary>The sweep's status now.</summary>
    public async Task<SweepStatus> GetStatusAsync(string id, CancellationToken cancellationToken = default)
    {
        var patience = _computedBefore.ContainsKey(Hashes.CheckId(id)) ? Patience.ThroughOutage : Patience.Brief;
        return Describe(
            id, await _link.CallAsync(grains => grains.Store().Find(id), patience, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>All sweeps on the cluster, the newest first.</summary>
    public async Task<IReadOnlyList<SweepStatus>> ListAsync(CancellationToken cancellationToken = default)
    {
        var jobs = await _link.CallAsync(grains => grains.Store().List(), Patience.Brief, cancellationToken)
            .ConfigureAwait(false);
        return [.. jobs.Select(job => Describe(job.Id, job))];
    }

    /// <summary>Waits for the sweep to end, and fetches its result.</summary>
    /// <exception cref="FitException">The sweep failed or was cancelled.</exception>
    public async Task<SweepResult> GetResultAsync(string id, CancellationToken cancellationToken = default) =>
        (await GetOutcomeAsync(id, cancellationToken).ConfigureAwait(false)).Sweep
        ?? throw new InputException($"{id} is a study, which has no model. Fetch it with `gridcv results`.");

    /// <summary>Waits for the sweep to end, and fetches its winner, fitted to all assets.</summary>
    /// <exception cref="FitException">The sweep failed or was cancelled.</exception>
    public async Task<Model> GetModelAsync(string id, CancellationToken cancellationToken = default) =>
        (await GetResultAsync(id, cancellationToken).ConfigureAwait(false)).Model;

    /// <summary>Stops a running sweep. Its finished cells stay, so submitting it again resumes it.</summary>
    public async Task CancelAsync(string id, CancellationToken cancellationToken = default)
    {
        await GetStatusAsync(id, cancellationToken).ConfigureAwait(false);
        await _link.CallAsync(grains => grains.Aggregator(id).Cancel(), Patience.ThroughOutage, cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>Stops a sweep and deletes it. Its dataset and cells go too, unless another sweep has the same data.</summary>
    public async Task DeleteAsync(string id, CancellationToken cancellationToken = default)
    {
        await GetStatusAsync(id, cancellationToken).ConfigureAwait(false);
        await _link.CallAsync(grains => grains.Aggregator(id).Delete(), Patience.SlowWork, cancellationToken)
            .ConfigureAwait(false);
        _computedBefore.TryRemove(id, out _);
    }

    /// <summary>Closes the connection. Sweeps go on.</summary>
    public ValueTask DisposeAsync() => _link.DisposeAsync();

    /// <summary>Closes the connection. Sweeps go on.</summary>
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    /// <summary>Submits a sweep or a study whose plan the caller has made, and must not use again.</summary>
    internal async Task<string> SubmitAsync(
        Dataset dataset, Job job, JobPlan plan, IProgress<double>? uploaded, CancellationToken cancellationToken)
    {
        var spec = new JobSpec(plan.Id, dataset.Hash, job.ToJson(), Job.EngineVersion);
        _handover?.Give(new JobInput(dataset, job), plan);
        if (_handover is null)
        {
            var limits = await _link.CallAsync(grains => grains.Store().GetLimits(), Patience.Brief, cancellationToken)
                .ConfigureAwait(false);
            limits.CheckVersion(spec.EngineVersion);
            limits.CheckGrid(plan.WorstCaseCells);
        }

        // Deleting another sweep on the same data can take the dataset away between the upload and the submission.
        JobStatus? status = null;
        while (status is null)
        {
            if (_handover is null)
            {
                await Transfer.UploadAsync(_link, dataset, uploaded, cancellationToken).ConfigureAwait(false);
            }

            status = await _link.CallAsync(
                grains => grains.Aggregator(spec.Id).Submit(spec), Patience.ThroughOutage, cancellationToken)
                .ConfigureAwait(false);
        }

        _computedBefore[spec.Id] = status.Computed;
        return spec.Id;
    }

    internal async Task<JobOutcome> GetOutcomeAsync(string id, CancellationToken cancellationToken)
    {
        SweepStatus? last = null;
        await foreach (var status in WatchAsync(id, cancellationToken).ConfigureAwait(false))
        {
            last = status;
        }

        if (last!.State != SweepState.Done)
        {
            throw new FitException(last.Failure ?? $"Sweep {id} was cancelled. Submit it again to resume it.");
        }

        var (sweep, study) = _handover?.Find(id)?.Outcome
            ?? await Transfer.DownloadAsync(_link, id, cancellationToken).ConfigureAwait(false);
        return new JobOutcome(
            sweep is null ? null : sweep with { Cells = sweep.Cells with { Reused = last.Reused } },
            study is null ? null : study with { Cells = study.Cells with { Reused = last.Reused } });
    }

    private SweepStatus Describe(string id, JobStatus? job)
    {
        var progress = job?.Progress ?? throw new InputException($"There is no sweep {id}. `gridcv status` lists the sweeps.");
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
