using GridCV.Contracts.Interfaces;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Worker;
using GridCV.Silo.Postgres;
using Microsoft.Extensions.Logging;

namespace GridCV.Silo.Hosting;

/// <summary>
/// Polls the store for running jobs, so that they outlive their clients and silos. It wakes the aggregator of each, and
/// closes this silo's cells of jobs that have ended.
/// </summary>
internal sealed class JobMonitor(
    PostgresStore store,
    WorkerJobRegistry jobs,
    Readiness readiness,
    StoreContact contact,
    IGrainFactory grains,
    TimeProvider time,
    ILogger<JobMonitor> logger)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    public async Task RunAsync(CancellationToken stop)
    {
        using var leaving = stop.Register(() => readiness.ClusterProblem = "leaving");
        using var timer = new PeriodicTimer(Period, time);
        do
        {
            try
            {
                await CheckJobsAsync().WaitAsync(stop);
                readiness.ClusterProblem = stop.IsCancellationRequested ? "leaving" : null;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                logger.StoreUnavailable(fault.Message);
                readiness.ClusterProblem = "it cannot write to its database";
            }
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    private async Task CheckJobsAsync()
    {
        await store.CheckWritableAsync();
        contact.NoteSuccess();

        // Taken first, so that a sweep submitted in between is not mistaken for one that has ended.
        var open = jobs.Ids;
        var running = await store.ListRunningAsync();
        foreach (var id in open.Except(running))
        {
            jobs.Close(id);
        }

        // A call that fails is made again in the next period.
        foreach (var id in running)
        {
            grains.GetGrain<IAggregatorGrain>(id).Wake().Ignore();
        }
    }
}
