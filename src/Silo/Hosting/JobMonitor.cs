using GridCV.Contracts.Interfaces;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;
using Microsoft.Extensions.Logging;

namespace GridCV.Silo.Hosting;

/// <summary>
/// Polls the store for running jobs, so that they outlive their clients and silos. It wakes the aggregator of each, and
/// closes this silo's cells of jobs that have ended.
/// </summary>
internal sealed class JobMonitor(
    ISweepStore store,
    WorkerJobRegistry jobs,
    Readiness readiness,
    IGrainFactory grains,
    TimeProvider time,
    ILogger<JobMonitor> logger)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan UploadLifetime = TimeSpan.FromDays(1);

    private DateTimeOffset _purgeDue;

    public async Task RunAsync(CancellationToken stop)
    {
        using var leaving = stop.Register(() => readiness.IsReady = false);
        using var timer = new PeriodicTimer(Period, time);
        do
        {
            try
            {
                await CheckJobsAsync().WaitAsync(stop);
                readiness.IsReady = !stop.IsCancellationRequested;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                logger.StoreUnavailable(fault.Message);
                readiness.IsReady = false;
            }
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    private async Task CheckJobsAsync()
    {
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

        var now = time.GetUtcNow();
        if (now >= _purgeDue)
        {
            _purgeDue = now.AddHours(1);
            store.PurgeUploadsAsync(now - UploadLifetime).Ignore();
        }
    }
}
