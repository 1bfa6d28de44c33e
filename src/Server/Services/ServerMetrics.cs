using System.Diagnostics.Metrics;
using GridCV.Server.Http;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;

namespace GridCV.Server.Services;

/// <summary>What the server counts. docs/server.md gives the meanings under their Prometheus names.</summary>
internal sealed class ServerMetrics : IDisposable
{
    public const string Path = "/metrics";

    private readonly Meter _meter = new("GridCV.Server");
    private readonly Counter<long> _requests;

    /// <param name="backend">The sweeps and the disk.</param>
    /// <param name="newestForecast">When the newest forecast was recorded. Null when there is none.</param>
    /// <param name="time">The clock.</param>
    public ServerMetrics(SweepBackend backend, Func<DateTimeOffset?> newestForecast, TimeProvider time)
    {
        _requests = _meter.CreateCounter<long>("gridcv.server.requests", description: "Requests that have ended.");
        Gauge("gridcv.server.sweeps.reachable", null, "1 if the sweeps answer.", () => backend.IsReachable ? 1 : 0);
        Gauge("gridcv.server.disk.free", "By", "The free space of the data folder.", () => backend.Disk.Free);
        Gauge("gridcv.server.disk.full", null, "1 if there is no room for sweeps.", () => backend.IsFull ? 1 : 0);
        Gauge(
            "gridcv.forecast.age",
            "s",
            "The time since the newest forecast was recorded.",
            () => (time.GetUtcNow() - newestForecast())?.TotalSeconds);
        Gauge(
            "gridcv.forecast.timestamp",
            "s",
            "When the newest forecast was recorded.",
            () => newestForecast()?.ToUnixTimeSeconds());
    }

    /// <summary>The route of an application whose services <see cref="AddTo"/> was given.</summary>
    public static Route RouteOf(IApplicationBuilder app) =>
        Route.Get(Path, Access.Public, app.New().UseOpenTelemetryPrometheusScrapingEndpoint(_ => true).Build());

    /// <summary>Meters are found by name, so those of any other server in the process are dropped.</summary>
    public void AddTo(IServiceCollection services) => services.AddOpenTelemetry().WithMetrics(metrics => metrics
        .AddMeter(_meter.Name, "System.Runtime")
        .AddView(found =>
            found.Meter.Name == _meter.Name && found.Meter != _meter ? MetricStreamConfiguration.Drop : null)
        .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0));

    /// <summary>The label is the route's pattern, so no caller's text is shown or adds a series.</summary>
    public void CountRequest(Route? route, int status) =>
        _requests.Add(1, new("route", route is null ? "none" : $"{route.Method} {route.Pattern}"), new("code", status));

    public void Dispose() => _meter.Dispose();

    /// <summary>A gauge that is left out while it has no value.</summary>
    private void Gauge(string name, string? unit, string description, Func<double?> read) =>
        _meter.CreateObservableGauge<double>(
            name, () => read() is { } value ? [new Measurement<double>(value)] : [], unit, description);
}
