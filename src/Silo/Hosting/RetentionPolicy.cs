using GridCV.Grains.Store;
using Microsoft.Extensions.Logging;

namespace GridCV.Silo.Hosting;

/// <summary>
/// Deletes abandoned uploads, and old sweeps if the settings say so. It runs at the start and hourly.
/// </summary>
internal sealed class RetentionPolicy(
    SiloSettings settings, ISweepStore store, TimeProvider time, ILogger<RetentionPolicy> logger)
{
    private static readonly TimeSpan Period = TimeSpan.FromHours(1);
    private static readonly TimeSpan UploadLifetime = TimeSpan.FromDays(1);

    public async Task RunAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(Period, time);
        do
        {
            try
            {
                await PurgeAsync();
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                logger.PurgeFailed(fault.Message);
            }
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    private async Task PurgeAsync()
    {
        var now = time.GetUtcNow();
        if (settings.KeepDays is { } days)
        {
            foreach (var id in await store.PurgeJobsAsync(now.AddDays(-days)))
            {
                logger.SweepPurged(id, days);
            }
        }

        // This also removes the datasets and cells of the sweeps that were just deleted.
        await store.PurgeUploadsAsync(now - UploadLifetime);
    }
}
