using GridCV.Contracts.Messages;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;
using Microsoft.Extensions.Logging;

namespace GridCV.Grains.Aggregator;

/// <summary>The silo's services that an aggregator uses.</summary>
internal sealed record AggregatorServices(
    ISweepStore Store,
    InProcessJobs InProcess,
    JobLoader Loader,
    ICellEngine Engine,
    CrashGuard Guard,
    ClusterWorkers Workers,
    SiloLimits Limits,
    SiloMetrics Metrics,
    TimeProvider Time,
    LogLocation LogLocation,
    ILogger<AggregatorGrain> Logger);
