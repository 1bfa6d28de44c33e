using GridCV.Client;
using GridCV.Client.Connection;
using GridCV.Client.Jobs;
using GridCV.Contracts.Threading;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Embedded;

/// <summary>
/// Runs jobs on a silo in this process. It holds a job's dataset only while a caller waits for the job.
/// </summary>
internal sealed class EmbeddedJobClient : JobClient
{
    private static readonly TimeSpan CancelTimeout = TimeSpan.FromSeconds(5);

    private readonly InProcessJobs _jobs;

    /// <summary>Keeps a new submission of a job from being overtaken by the cancellation of its last one.</summary>
    private readonly SemaphoreSlim _gate = new(1);

    private EmbeddedJobClient(EmbeddedSilo silo)
        : base(silo) => _jobs = silo.Jobs;

    /// <summary>
    /// Locks the folder and returns. The silo starts in the background, while the caller reads its data.
    /// </summary>
    /// <param name="folder">Where the store is, or will be.</param>
    /// <param name="threads">The compute threads; null for one a core.</param>
    /// <param name="configure">Adds services before the silo's own.</param>
    public static EmbeddedJobClient Start(string folder, int? threads, Action<IServiceCollection>? configure = null)
    {
        var resources = SiloResources.Default;
        return new(new EmbeddedSilo(folder, resources with { Threads = threads ?? resources.Threads }, configure));
    }

    public override async Task<JobOutcome> RunAsync(
        PlannedJob job,
        IProgress<SweepStatus>? progress,
        IProgress<double>? uploaded,
        CancellationToken cancellationToken)
    {
        var spec = job.ToSpec();
        var shared = await AcquireAsync(job, cancellationToken).ConfigureAwait(false);
        try
        {
            await TrySubmitAsync(spec, cancellationToken).ConfigureAwait(false);
            var done = await WaitUntilDoneAsync(spec.Id, progress, cancellationToken).ConfigureAwait(false);
            return WithReusedCells(shared.Outcome!, done.Reused);
        }
        finally
        {
            await ReleaseAsync(spec.Id, shared).ConfigureAwait(false);
        }
    }

    private async Task<InProcessJob> AcquireAsync(PlannedJob job, CancellationToken cancellationToken)
    {
        await _gate.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            return _jobs.Acquire(new JobInput(job.Dataset, job.Job), job.Plan);
        }
        finally
        {
            _gate.Release();
        }
    }

    /// <summary>
    /// The last caller to leave an unfinished job cancels it, since nobody could receive its outcome.
    /// </summary>
    private async Task ReleaseAsync(string id, InProcessJob shared)
    {
        await _gate.WaitAsync().ConfigureAwait(false);
        try
        {
            if (shared is { References: 1, Outcome: null })
            {
                await Caller.CallAsync(grains => grains.Aggregator(id).Cancel(), CallPolicy.FailFast, default)
                    .WaitAtMostAsync(CancelTimeout).ConfigureAwait(false);
            }
        }
        finally
        {
            _jobs.Release(id);
            _gate.Release();
        }
    }
}
