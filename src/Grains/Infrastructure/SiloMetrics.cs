using System.Diagnostics.Metrics;
using GridCV.Engine.Jobs;

namespace GridCV.Grains.Infrastructure;

/// <summary>What a silo counts. docs/operations.md gives the meanings under their Prometheus names.</summary>
internal sealed class SiloMetrics
{
    public const string MeterName = "GridCV";

    private readonly Meter _meter;

    public SiloMetrics(IMeterFactory meters, WorkCache cache)
    {
        _meter = meters.Create(MeterName);
        CellsComputed = Counter("gridcv.cells.computed", "Cells that this silo computed.");
        CellsFailed = Counter("gridcv.cells.failed", "Cells that failed on this silo.");
        CellsStored = Counter("gridcv.cells.stored", "Cells that this silo's aggregators stored.");
        CellsResent =
            Counter("gridcv.cells.resent", "Lost cells that this silo's aggregators took back to send again.");
        ReportsIgnored =
            Counter("gridcv.reports.ignored", "Late or repeated reports that this silo's aggregators ignored.");
        StoreRetries = Counter("gridcv.store.retries", "Calls to the store that were tried again.");
        ComputeSeconds =
            _meter.CreateCounter<double>("gridcv.compute", "s", "Time that compute threads spent on cells.");
        Sweeps =
            _meter.CreateUpDownCounter<int>("gridcv.sweeps.running", description: "Sweeps whose aggregator is here.");
        ComputeSeconds.Add(0);
        Sweeps.Add(0);
        Gauge("gridcv.cache.bytes", () => cache.Bytes, "The size of the cache of shared work.");
        _meter.CreateObservableCounter(
            "gridcv.cache.hits", () => cache.Hits, description: "Shared work found in the cache.");
        _meter.CreateObservableCounter("gridcv.cache.misses", () => cache.Misses, description: "Shared work computed.");
    }

    public Counter<long> CellsComputed { get; }

    public Counter<long> CellsFailed { get; }

    public Counter<long> CellsStored { get; }

    public Counter<long> CellsResent { get; }

    public Counter<long> ReportsIgnored { get; }

    public Counter<long> StoreRetries { get; }

    public Counter<double> ComputeSeconds { get; }

    public UpDownCounter<int> Sweeps { get; }

    public void Gauge(string name, Func<long> read, string description) =>
        _meter.CreateObservableGauge(name, read, description: description);

    private Counter<long> Counter(string name, string description)
    {
        // A counter is exported only once it has been added to, and a missing series upsets alerts.
        var counter = _meter.CreateCounter<long>(name, description: description);
        counter.Add(0);
        return counter;
    }
}
