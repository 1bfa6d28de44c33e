using GridCV.Client.Connection;
using GridCV.Client.Jobs;
using GridCV.Embedded;
using GridCV.Engine;
using GridCV.Grains.Infrastructure;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using Microsoft.Extensions.Logging;

namespace GridCV.Server.Services;

/// <summary>
/// Where the sweeps are computed and kept: a cluster, or a silo in this process. The silo is used exactly as a cluster
/// is, with each dataset and result in its store, so the server has no state of its own that a kill could lose.
/// </summary>
internal sealed class SweepBackend : IAsyncDisposable
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromSeconds(2);

    /// <summary>A request waits this long for a cluster that has stopped answering, which covers a failover.</summary>
    private static readonly TimeSpan OutageTimeout = TimeSpan.FromSeconds(30);

    private readonly EmbeddedSilo? _silo;
    private readonly IGrainCaller _caller;
    private volatile bool _isReachable;

    /// <exception cref="InputException">The cluster's address is malformed, or the folder is in use.</exception>
    public SweepBackend(ServerSettings settings)
    {
        if (settings.Compute.Cluster is { } cluster)
        {
            cluster.OutageTimeout = OutageTimeout;
            _caller = new GatewayCaller(cluster);
        }
        else
        {
            _silo = StartSilo(settings);
            _caller = _silo;
        }
    }

    /// <summary>
    /// A new client on the shared connection. A client remembers what it submitted, and counts reused cells from then,
    /// so one that lasted would make an answer depend on which server gives it.
    /// </summary>
    public ClusterJobClient Client => new(_caller);

    public bool IsEmbedded => _silo is not null;

    /// <summary>Whether the store answered the last time that it was asked.</summary>
    public bool IsReachable => _isReachable;

    /// <summary>
    /// Opens the server's own store, so that a damaged one is reported at once, and deletes the datasets that a kill
    /// left half stored. A cluster is not waited for, since it may come up later than the server.
    /// </summary>
    public async Task OpenAsync(CancellationToken cancellationToken)
    {
        if (_silo is not null)
        {
            await _silo.PurgeUploadsAsync(DateTimeOffset.UtcNow);
            await CheckAsync(cancellationToken);
        }
    }

    /// <summary>Checks every few seconds until it is stopped, and logs each change.</summary>
    public async Task MonitorAsync(ILogger logger, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(CheckInterval);
        var wasLost = false;
        do
        {
            try
            {
                await CheckAsync(stop);
                if (wasLost)
                {
                    logger.SweepsReachable();
                }
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                _isReachable = false;
                if (!wasLost)
                {
                    logger.SweepsUnreachable(fault.Message);
                }
            }

            wasLost = !_isReachable;
        }
        while (await timer.WaitForNextTickAsync(stop));
    }

    /// <summary>An embedded silo stores its finished cells. Its sweeps stay running, for the next server.</summary>
    public ValueTask DisposeAsync() => _caller.DisposeAsync();

    private static EmbeddedSilo StartSilo(ServerSettings settings)
    {
        var resources = SiloResources.Default;
        try
        {
            return new EmbeddedSilo(
                Path.Combine(settings.DataFolder, "sweeps"),
                resources with { Threads = settings.Compute.Threads ?? resources.Threads },
                configure: null);
        }
        catch (InputException fault) when (fault.InnerException is IOException)
        {
            throw new InputException(
                $"Another server is using {settings.DataFolder}. Stop it, or choose another {ServerKeys.Data}.", fault);
        }
    }

    /// <summary>Asks the store, and carries on with any sweep that an earlier process left unfinished.</summary>
    private async Task CheckAsync(CancellationToken cancellationToken)
    {
        await (_silo is null
            ? Client.FindAsync(new string('0', 16), cancellationToken)
            : _silo.WakeRunningAsync().WaitAsync(cancellationToken));
        _isReachable = true;
    }
}
