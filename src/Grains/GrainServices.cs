using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Engine.Jobs;
using GridCV.Grains.Aggregator;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Orleans.Configuration;
using Orleans.Runtime.GrainDirectory;
using Orleans.Runtime.Hosting;

namespace GridCV.Grains;

internal static class GrainServices
{
    /// <summary>Adds what the grains need, apart from an <see cref="ISweepStore"/>.</summary>
    public static ISiloBuilder AddSweepGrains(this ISiloBuilder silo, SiloResources resources)
    {
        Wire.Configure(silo.Services);
        silo.Services.TryAddSingleton(TimeProvider.System);
        silo.Services.TryAddSingleton(new WorkCache(resources.CacheBytes));
        silo.Services.TryAddSingleton<ICellEngine, CellEngine>();
        silo.Services.TryAddSingleton<InProcessJobs>();
        silo.Services.TryAddSingleton(services =>
            new LogLocation($"the log of silo {services.GetRequiredService<ILocalSiloDetails>().SiloAddress}"));
        silo.Services
            .AddSingleton(resources)
            .AddSingleton(services => new SiloLimits(
                services.GetRequiredService<ICellEngine>().Version, resources.MaxDatasetBytes, resources.MaxCells))
            .AddSingleton<SiloMetrics>()
            .AddSingleton<StoreContact>()
            .AddSingleton<JobLoader>()
            .AddSingleton<CrashGuard>()
            .AddSingleton<ComputePool>()
            .AddSingleton<WorkerJobRegistry>()
            .AddSingleton<ILifecycleParticipant<ISiloLifecycle>>(
                services => services.GetRequiredService<WorkerJobRegistry>())
            .AddSingleton<ClusterWorkers>()
            .AddSingleton<AggregatorServices>()
            .AddSingleton<ComputedGrainDirectory>()
            .AddSingleton<IGrainDirectoryCache>(services => services.GetRequiredService<ComputedGrainDirectory>());

        // Orleans' own directory only has the aggregators, and by default sets aside room for a million grains.
        silo.Configure<GrainDirectoryOptions>(options => options.CacheSize = 1024);
        return silo.AddGrainDirectory(
            ComputedGrainDirectory.Name, (services, _) => services.GetRequiredService<ComputedGrainDirectory>());
    }
}
