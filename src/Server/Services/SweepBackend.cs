using GridCV.Client.Connection;
using GridCV.Client.Jobs;
using GridCV.Embedded;
using GridCV.Embedded.Disk;
using GridCV.Embedded.Sqlite;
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

    /// <summary>With a cluster the disk holds only uploads, and counts as full when less than this is free.</summary>
    private const long MinFreeBytes = 1 << 20;

    private readonly ServerSettings _settings;
    private readonly ServerStore? _store;
    private volatile IGrainCaller? _caller;
    private volatile bool _isReachable;

    /// <exception cref="InputException">The cluster's address is malformed.</exception>
    public SweepBackend(ServerSettings settings)
    {
        _settings = settings;
        Disk = new DiskSpace(settings.DataFolder);
        if (settings.Compute.Cluster is { } cluster)
        {
            cluster.OutageTimeout = OutageTimeout;
            _caller = new GatewayCaller(cluster);
        }
        else
        {
            _store = new ServerStore(Path.Combine(Folder, EmbeddedSilo.StoreFile), TimeProvider.System);
        }
    }

    /// <summary>
    /// A new client on the shared connection. A client remembers what it submitted, and counts reused cells from then,
    /// so one that lasted would make an answer depend on which server gives it.
    /// </summary>
    public ClusterJobClient Client => new(_caller ?? throw DiskSpace.Exhausted());

    public bool IsEmbedded => _store is not null;

    public DiskSpace Disk { get; }

    /// <summary>Whether the disk has no room for another sweep.</summary>
    public bool IsFull => _store?.IsFull ?? Disk.Free < MinFreeBytes;

    /// <summary>Whether the store answered the last time that it was asked.</summary>
    public bool IsReachable => _isReachable;

    private string Folder => Path.Combine(_settings.DataFolder, "sweeps");

    /// <summary>
    /// Opens the server's own store, so that a damaged one is reported at once, and deletes the datasets that a kill
    /// left half stored. A cluster is not waited for, since it may come up later than the server.
    /// </summary>
    /// <exception cref="InputException">The folder is in use, or the store is damaged.</exception>
    public async Task OpenAsync(CancellationToken cancellationToken)
    {
        try
        {
            if (_store is not null)
            {
                await CheckAsync(cancellationToken);
                await TidyAsync();
            }
        }
        catch (InputException fault) when (DiskSpace.IsExhausted(fault))
        {
            // The server starts all the same, and opens the store when there is room.
        }
    }

    /// <summary>Frees the space of datasets that no sweep uses. An upload that is under way starts again.</summary>
    public Task TidyAsync() => _store?.TidyAsync(DateTimeOffset.MaxValue) ?? Task.CompletedTask;

    /// <summary>Checks every few seconds until it is stopped, and logs each change.</summary>
    public async Task MonitorAsync(ILogger logger, CancellationToken stop)
    {
        using var timer = new PeriodicTimer(CheckInterval);
        var wasLost = false;
        var wasFull = false;
        var refusals = 0;
        do
        {
            if (IsFull != wasFull)
            {
                wasFull = !wasFull;
                Action<string> log = wasFull ? logger.DiskFull : logger.DiskHasRoom;
                log(_settings.DataFolder);
            }

            if (_store?.Refusals > refusals)
            {
                refusals = _store.Refusals;
                logger.NoSpace("The store of sweeps");
            }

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
    public ValueTask DisposeAsync() => _caller?.DisposeAsync() ?? ValueTask.CompletedTask;

    private EmbeddedSilo StartSilo()
    {
        var resources = SiloResources.Default;
        try
        {
            return new EmbeddedSilo(
                Folder,
                resources with { Threads = _settings.Compute.Threads ?? resources.Threads },
                configure: null,
                _store);
        }
        catch (InputException fault) when (fault.InnerException is IOException && !DiskSpace.IsExhausted(fault))
        {
            throw new InputException(
                $"Another server is using {_settings.DataFolder}. Stop it, or choose another {ServerKeys.Data}.",
                fault);
        }
    }

    /// <summary>
    /// Asks the store, and carries on with any sweep that was left unfinished. On a full disk each gets one try.
    /// </summary>
    private async Task CheckAsync(CancellationToken cancellationToken)
    {
        _caller ??= StartSilo();
        await (_caller is EmbeddedSilo silo && !(IsFull && _isReachable)
            ? silo.WakeRunningAsync().WaitAsync(cancellationToken)
            : Client.FindAsync(new string('0', 16), cancellationToken));
        _isReachable = true;
    }
}
