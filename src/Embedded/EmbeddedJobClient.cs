using GridCV.Client;
using GridCV.Client.Connection;
using GridCV.Client.Jobs;
using GridCV.Contracts.Threading;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;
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

    /// <summary>Gives the first job a head start. Null once that has begun, or if there is to be none.</summary>
    private Action<JobInput, JobPlan, CancellationToken>? _headStart;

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
        resources = resources with { Threads = threads ?? resources.Threads };

        // An existing store may have the first cells already, and other services may bring another engine.
        if (configure is not null || File.Exists(Path.Combine(folder, EmbeddedSilo.StoreFile)))
        {
            return new(new EmbeddedSilo(folder, resources, configure));
        }

        var cache = new WorkCache(resources.CacheBytes);
        var engine = new HeadStartEngine(new CellEngine(cache));
        var silo = new EmbeddedSilo(
            folder, resources, services => services.AddSingleton(cache).AddSingleton<ICellEngine>(engine));
        return new(silo)
        {
            _headStart = (input, plan, ended) => engine.Begin(input, plan, ThreadsFor(input), ended).Ignore(),
        };

        // The head start's last cells run beside the silo's first. On large data each of them takes much memory.
        int ThreadsFor(JobInput input) =>
            input.Dataset.IsLarge ? Math.Min(resources.Threads, Environment.ProcessorCount - 1) : resources.Threads;
    }

    public override async Task<JobOutcome> RunAsync(
        PlannedJob job,
        IProgress<SweepStatus>? progress,
        IProgress<double>? uploaded,
        CancellationToken cancellationToken)
    {
        var shared = await AcquireAsync(job, cancellationToken).ConfigureAwait(false);
        using var ended = new CancellationTokenSource();
        try
        {
            Interlocked.Exchange(ref _headStart, null)?.Invoke(shared.Input, job.Plan, ended.Token);
            var spec = job.ToSpec();
            await TrySubmitAsync(spec, cancellationToken).ConfigureAwait(false);
            var done = await WaitUntilDoneAsync(spec.Id, progress, cancellationToken).ConfigureAwait(false);
            return WithReusedCells(shared.Outcome!, done.Reused);
        }
        finally
        {
            await ReleaseAsync(job.Plan.Id, shared).ConfigureAwait(false);
            await ended.CancelAsync().ConfigureAwait(false);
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
