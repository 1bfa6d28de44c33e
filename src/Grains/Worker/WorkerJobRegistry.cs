using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Grains.Worker;

/// <summary>The jobs that have cells on this silo.</summary>
internal sealed class WorkerJobRegistry(IServiceProvider services) : ILifecycleParticipant<ISiloLifecycle>
{
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, WorkerJob> _jobs = new();
    private readonly Lock _gate = new();
    private bool _leaving;

    /// <summary>The ids of the open jobs at this moment.</summary>
    public ICollection<string> Ids => _jobs.Keys;

    public WorkerJob? Find(string id) => _jobs.GetValueOrDefault(id);

    public void Open(string id)
    {
        lock (_gate)
        {
            if (_leaving)
            {
                throw new SiloUnavailableException("The silo is leaving the cluster.");
            }

            if (Find(id) is null or { IsClosed: true })
            {
                var job = ActivatorUtilities.CreateInstance<WorkerJob>(services, id);
                _jobs[id] = job;
                job.Start();
            }
        }
    }

    public void Close(string id)
    {
        lock (_gate)
        {
            if (_jobs.TryRemove(id, out var job))
            {
                job.Dispose();
            }
        }
    }

    public void Participate(ISiloLifecycle lifecycle) =>
        lifecycle.Subscribe(
            nameof(WorkerJobRegistry), ServiceLifecycleStage.Active, _ => Task.CompletedTask, LeaveAsync);

    /// <summary>Reports the finished cells. The aggregators requeue the others when they see the silo leave.</summary>
    private async Task LeaveAsync(CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            _leaving = true;
        }

        await Task.WhenAll(_jobs.Values.Select(job => job.DrainAsync())).WaitAsync(DrainTimeout, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var id in Ids)
        {
            Close(id);
        }
    }
}
