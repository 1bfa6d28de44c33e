using GridCV.Client;
using GridCV.Contracts.Threading;
using GridCV.Grains.Aggregator;
using GridCV.Grains.Infrastructure;

namespace GridCV.Silo.Hosting;

/// <summary>
/// Ends a silo that is cut off from a database that other silos reach. It still answers their probes, so they would
/// never evict it, and its sweeps, cells and clients would wait for as long as the cut lasts.
/// </summary>
internal sealed class IsolationMonitor(StoreContact contact, ClusterWorkers workers, TimeProvider time)
{
    /// <summary>Long enough that every silo has reconnected after an outage of the database itself.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    /// <exception cref="ClusterException">The silo is cut off, and must exit.</exception>
    public async Task RunAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stop))
        {
            var others = contact.Lost > Patience ? workers.ActiveSilos : [];
            if ((await Task.WhenAll(others.Select(ReachesStoreAsync))).Contains(true) && contact.Lost > Patience)
            {
                throw new ClusterException(
                    $"This silo has not reached its database for {contact.Lost.TotalSeconds:F0} s, while other silos "
                    + "have. It leaves its work to them. Check its network, and start it again to rejoin.",
                    innerException: null);
            }
        }
    }

    private async Task<bool> ReachesStoreAsync(SiloAddress silo)
    {
        var answer = workers.WorkerOn(silo).Inspect(jobId: "");
        await answer.WaitAtMostAsync(Period);
        return answer.IsCompletedSuccessfully && (await answer).StoreContact > Patience;
    }
}
