using GridCV.Contracts;
using Microsoft.Extensions.Logging;

namespace GridCV.Grains;

/// <summary>What an aggregator's parts use of their silo.</summary>
internal sealed record AggregatorServices(
    ISweepStore Store, InProcessJobs InProcess, JobLoader Loader, ICellEngine Engine, CrashGuard Guard, ClusterWorkers Workers,
    SiloLimits Limits, SiloMetrics Metrics, TimeProvider Time, ILogger<AggregatorGrain> Logger);
