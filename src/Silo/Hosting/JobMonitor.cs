using GridCV.Contracts;
using GridCV.Grains;
using Microsoft.Extensions.Logging;

namespace GridCV.Silo;

/// <summary>
/// Makes sweeps outlive their clients and silos: it wakes the aggregator of every unfinished sweep, wherever that was, and drops
/// this silo's cells of sweeps that have ended.
/// </summary>
internal sealed class JobMonitor(
    ISweepStore store, WorkerJobRegistry jobs, Readiness readiness, IGrainFactory grains, TimeProvider time, ILogger<JobMonitor> logger)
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
                await TendAsync().WaitAsync(stop);
                readiness.IsReady = !stop.IsCancellationRequested;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                logger.StoreTrouble(fault.Message);
                readiness.IsReady = false;
            }
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    private async Task TendAsync()
    {
        // Taken first, so that a sweep submitted in between is not mistaken for one that has ended.
        var here = jobs.Ids;
        var running = await store.ListRunningAsync();
        foreach (var id in here.Except(running))
        {
            jobs.Close(id);
        }

        // A call that fails is made again in the next period.
        foreach (var id in running)
        {
            grains.GetGrain<IAggregatorGrain>(id).Wake().Ignore();
        }

        if (time.GetUtcNow() is var now && now >= _purgeDue)
        {
            _purgeDue = now.AddHours(1);
            store.PurgeUploadsAsync(now - UploadLifetime).Ignore();
        }
    }
}
