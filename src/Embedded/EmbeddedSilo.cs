using System.Net;
using GridCV.Client.Connection;
using GridCV.Contracts;
using GridCV.Contracts.Threading;
using GridCV.Contracts.Transport;
using GridCV.Embedded.Sqlite;
using GridCV.Engine;
using GridCV.Grains;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Serialization.Configuration;
using Orleans.Statistics;

namespace GridCV.Embedded;

/// <summary>A whole cluster in this process, with its store in a folder. It opens no port.</summary>
internal sealed class EmbeddedSilo : IGrainCaller
{
    public const string StoreFile = "store.db";
    public const string LockFile = "store.lock";
    public const string ErrorFile = "errors.log";

    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(5);

    private readonly FileStream _folderLock;
    private readonly Task<SqliteStore> _store;
    private readonly Task<ServiceProvider> _services;
    private int _disposed;

    /// <summary>Locks the folder, and starts the silo in the background. Calls wait until it has started.</summary>
    /// <param name="folder">Where the store is, or will be.</param>
    /// <param name="resources">The silo's threads and memory.</param>
    /// <param name="configure">Adds services before the silo's own.</param>
    /// <param name="store">A store in that folder that has not been used yet. Null for the plain one.</param>
    public EmbeddedSilo(
        string folder, SiloResources resources, Action<IServiceCollection>? configure, SqliteStore? store = null)
    {
        _folderLock = Lock(folder);
        _store = Task.Run(() => store ?? new SqliteStore(Path.Combine(folder, StoreFile), TimeProvider.System));
        _services = Task.Run(() => StartAsync(Path.Combine(folder, ErrorFile), resources, configure));

        // The first query opens and migrates the file, which can go on while the silo starts.
        Task.Run(async () => await (await _store).ListRunningAsync()).Ignore();
    }

    public InProcessJobs Jobs { get; } = new();

    /// <summary>
    /// Carries on with the jobs that an earlier process left running. It is for a client that uploads its datasets to
    /// the store, as to a cluster.
    /// </summary>
    public async Task WakeRunningAsync()
    {
        var grains = (await _services).GetRequiredService<IGrainFactory>();
        foreach (var id in await (await _store).ListRunningAsync())
        {
            await grains.Aggregator(id).Wake();
        }
    }

    /// <summary>Stores the cells that are finished, and releases the folder.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 1)
        {
            return;
        }

        // Stopping Orleans takes a moment, which is worth waiting for only if a running job has cells to store.
        var running = (await _store).ListRunningAsync();
        await running.WaitAtMostAsync(StopTimeout);
        var stopping = Task.Run(StopAsync);
        stopping.Ignore();
        if (running is { IsCompletedSuccessfully: true, Result.Length: > 0 })
        {
            await stopping.WaitAtMostAsync(StopTimeout);
        }

        await (await _store).DisposeAsync();
        await _folderLock.DisposeAsync();
    }

    async Task<T> IGrainCaller.CallAsync<T>(
        Func<IGrainFactory, Task<T>> call, CallPolicy policy, CancellationToken cancellationToken) =>
        await call((await _services.WaitAsync(cancellationToken)).GetRequiredService<IGrainFactory>())
            .WaitAsync(cancellationToken);

    /// <summary>
    /// The system releases the lock when the process ends, however it ends, so the file itself means nothing.
    /// </summary>
    private static FileStream Lock(string folder)
    {
        var path = Path.Combine(folder, LockFile);
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException fault) when (File.Exists(path) && fault.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // Those are "held by another" on Linux, macOS and Windows.
            throw new InputException(
                $"Another sweep is running in {folder}. Wait for it to end, or choose another {ClusterOptionKeys.Out}.",
                fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"The folder {folder} cannot be written. Choose another {ClusterOptionKeys.Out}. {fault.Message}",
                fault);
        }
    }

    private async Task<ServiceProvider> StartAsync(
        string errorFile, SiloResources resources, Action<IServiceCollection>? configure)
    {
        // A bare container starts sooner than a host, and leaves the process's signals and settings alone.
        var collection = new ServiceCollection()
            .AddLogging(logging => logging
                .SetMinimumLevel(LogLevel.None)
                .AddFilter("GridCV", LogLevel.Warning)
                .AddProvider(new ErrorLog(errorFile, TimeProvider.System)))
            .AddSingleton(new LogLocation(errorFile))
            .AddMetrics()
            .AddSingleton<IConfiguration>(new ConfigurationBuilder().Build())
            .AddSingleton(Jobs)
            .AddSingleton<ISweepStore>(await _store);
        configure?.Invoke(collection);
        collection.AddOrleans(silo => Configure(silo.AddSweepGrains(resources)));
        collection.AddSingleton<IEnvironmentStatisticsProvider, NullEnvironmentStatistics>();
        foreach (var listener in OrleansServices.FindKeyedFactories<IConnectionListenerFactory>(collection))
        {
            collection.AddKeyedSingleton<IConnectionListenerFactory, NullConnectionListener>(listener.ServiceKey);
        }

        var provider = collection.BuildServiceProvider();
        await provider.GetRequiredService<Orleans.Runtime.Silo>().StartAsync(CancellationToken.None);
        return provider;
    }

    private static void Configure(ISiloBuilder silo)
    {
        var nominal = new IPEndPoint(IPAddress.Loopback, EndpointOptions.DEFAULT_SILO_PORT);
        silo.UseDevelopmentClustering(nominal)
            .Configure<EndpointOptions>(options =>
            {
                options.AdvertisedIPAddress = nominal.Address;
                options.SiloPort = nominal.Port;
                options.GatewayPort = 0;
            })
            .Configure<SiloMessagingOptions>(options =>
            {
                // A call within the process cannot be lost, but it can be held up, as when a laptop sleeps.
                options.ResponseTimeout = TimeSpan.FromDays(7);
                options.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.Zero;
            })
            .Configure<TypeManifestOptions>(options =>
            {
                // The list of types that a peer may send is slow to build, and a silo without a port has no peers.
                options.AllowAllTypes = true;
            });
    }

    private async Task StopAsync()
    {
        await using var provider = await _services;
        await provider.GetRequiredService<Orleans.Runtime.Silo>().StopAsync(CancellationToken.None);
    }
}
