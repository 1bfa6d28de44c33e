using System.Net;
using GridCV.Client;
using GridCV.Contracts;
using GridCV.Contracts.Threading;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Grains;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;
using GridCV.Silo.Certificates;
using GridCV.Silo.Postgres;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Configuration;

namespace GridCV.Silo.Hosting;

/// <summary>One node of a cluster.</summary>
internal static class ClusterSilo
{
    /// <summary>The longest that a silo takes to leave once it is told to.</summary>
    public const int ShutdownSeconds = 20;

    /// <summary>
    /// Joins the cluster, works until the token is cancelled, then hands its work back and leaves. The process must end
    /// when this does.
    /// </summary>
    /// <param name="settings">The node's settings.</param>
    /// <param name="configure">Adds services before the silo's own.</param>
    /// <param name="stop">Tells the silo to leave.</param>
    /// <exception cref="ClusterException">It could not join, was evicted, or is cut off from its database.</exception>
    public static async Task RunAsync(
        SiloSettings settings, Action<IServiceCollection>? configure, CancellationToken stop)
    {
        settings.Validate();
        settings.CheckPortsAreFree();
        var app = Build(settings, configure);
        var logger = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(ClusterSilo));
        try
        {
            // HTTP comes first, so that a silo that waits for the database or for its peers still passes its liveness
            // probe.
            await app.StartAsync(stop);
            await ServeAsync(app.Services, settings, logger, stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            logger.Left();
        }
        finally
        {
            await Task.Run(() => PrepareForExit(app.Services), CancellationToken.None)
                .WaitAtMostAsync(TimeSpan.FromSeconds(2));
        }
    }

    /// <summary>
    /// Closes idle connections and writes out the log. The services are not disposed: after an eviction, grains and
    /// cells run until the process ends, and would report a disposed service as an error in their sweep.
    /// </summary>
    private static void PrepareForExit(IServiceProvider services)
    {
        foreach (var provider in services.GetServices<ILoggerProvider>())
        {
            provider.Dispose();
        }

        services.GetRequiredService<PostgresStore>().Pools.Clear();
    }

    private static async Task ServeAsync(
        IServiceProvider services, SiloSettings settings, ILogger logger, CancellationToken stop)
    {
        var resources = settings.Resources;
        var store = settings.Store.ToString();
        logger.Starting(store, resources.Threads, resources.CacheBytes >> 20, resources.MaxDatasetBytes >> 20);
        services.GetRequiredService<ComputePool>();
        await services.GetRequiredService<PostgresStore>().MigrateAsync().WaitAsync(stop);

        var silo = services.GetRequiredService<Orleans.Runtime.Silo>();
        var evicted = services.GetRequiredService<EvictionHandler>().Evicted;
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        try
        {
            if (settings.Tls is not null)
            {
                services.GetRequiredService<CertificateMonitor>().RunAsync(ended.Token).Ignore();
            }

            await await Task.WhenAny(JoinAsync(silo, stop), evicted).WaitAsync(stop);
            var gateway = new IPEndPoint(settings.Listen, settings.GatewayPort);
            logger.Joined(silo.SiloAddress, gateway, settings.HttpPort, settings.Tls is not null);
            services.GetRequiredService<RetentionPolicy>().RunAsync(ended.Token).Ignore();
            var jobs = services.GetRequiredService<JobMonitor>().RunAsync(ended.Token);
            var isolated = services.GetRequiredService<IsolationMonitor>().RunAsync(ended.Token);
            await await Task.WhenAny(jobs, isolated, evicted).WaitAsync(stop);
        }
        finally
        {
            await ended.CancelAsync();
            if (stop.IsCancellationRequested && !evicted.IsCompleted)
            {
                logger.Leaving();
                using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(ShutdownSeconds - 5));
                await silo.StopAsync(deadline.Token).WaitAtMostAsync(TimeSpan.FromSeconds(ShutdownSeconds - 3));
            }
        }
    }

    private static async Task JoinAsync(Orleans.Runtime.Silo silo, CancellationToken stop)
    {
        try
        {
            await silo.StartAsync(stop);
        }
        catch (Exception fault) when (!stop.IsCancellationRequested)
        {
            throw new ClusterException(
                OptionKey.Spell(
                    "The silo could not join the cluster. Check that it and the other silos can reach each other's "
                    + $"{ClusterOptionKeys.Address} and {ClusterOptionKeys.Port}, and that all have the "
                    + "same CA or none. ")
                + fault.GetBaseException().Message,
                fault);
        }
    }

    private static WebApplication Build(SiloSettings settings, Action<IServiceCollection>? configure)
    {
        var builder =
            WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        configure?.Invoke(builder.Services);
        builder.Services.AddOrleans(silo => Configure(silo.AddSweepGrains(settings.Resources), settings));

        // RunAsync starts and stops the silo itself, and the command line handles the signals.
        builder.Services.RemoveAll<IHostedService>()
            .AddSingleton<IHostLifetime, NullHostLifetime>()
            .AddSingleton(services => new PostgresStore(
                settings.Store,
                TimeProvider.System,
                () => services.GetRequiredService<SiloMetrics>().StoreRetries.Add(1)))
            .AddSingleton<ISweepStore>(services => services.GetRequiredService<PostgresStore>())
            .AddSingleton(settings)
            .AddSingleton<JobMonitor>()
            .AddSingleton<IsolationMonitor>()
            .AddSingleton<CertificateMonitor>()
            .AddSingleton<RetentionPolicy>()
            .AddSingleton<Readiness>()
            .AddSingleton<EvictionHandler>()
            .AddSingleton<IFatalErrorHandler>(services => services.GetRequiredService<EvictionHandler>());
        SiloLog.Configure(builder.Logging, settings.JsonLogs);
        return SiloHttp.Build(builder, new IPEndPoint(settings.Listen, settings.HttpPort));
    }

    private static void Configure(ISiloBuilder silo, SiloSettings settings)
    {
        silo.UseAdoNetClustering((OptionsBuilder<AdoNetClusteringSiloOptions> clustering) =>
            clustering.Configure<PostgresStore>((options, store) =>
            {
                options.Invariant = "Npgsql";
                options.DataSource = store.Pools.Membership;
            }));
        silo.Configure<EndpointOptions>(options =>
        {
            options.AdvertisedIPAddress = settings.Address;
            options.SiloPort = settings.Port;
            options.GatewayPort = Wire.NominalGatewayPort;
            options.SiloListeningEndpoint = new IPEndPoint(settings.Listen, settings.Port);
            options.GatewayListeningEndpoint = new IPEndPoint(settings.Listen, settings.GatewayPort);
        });
        silo.Configure<ClusterMembershipOptions>(options =>
        {
            // A silo is evicted after about six seconds without an answer. Fits never run on the threads that answer.
            options.ProbeTimeout = TimeSpan.FromSeconds(2);
            options.MinProbeTimeout = TimeSpan.FromSeconds(2);
            options.MaxProbeTimeout = TimeSpan.FromSeconds(4);
            options.NumMissedProbesLimit = 3;

            // After eight seconds without a sign of life in the table, a silo no longer holds up one that is joining.
            options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
            options.NumMissedTableIAmAliveLimit = 4;
            options.TableRefreshTimeout = TimeSpan.FromSeconds(2);
            options.MaxJoinAttemptTime = TimeSpan.FromMinutes(1);

            // Otherwise a new silo with the wrong CA, which can reach no other, would evict them all.
            options.EvictWhenMaxJoinAttemptTimeExceeded = false;
        });
        silo.Configure<SiloMessagingOptions>(options =>
        {
            options.ClientGatewayShutdownNotificationTimeout = TimeSpan.FromSeconds(0.1);
            options.WaitForMessageToBeQueuedForOutboundTime = TimeSpan.FromSeconds(0.1);
        });
        if (settings.Tls is { } tls)
        {
            silo.UseTlsFolder(tls);
        }
    }

    private sealed class NullHostLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
