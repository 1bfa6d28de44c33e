using System.Net;
using GridCV.Grains.Infrastructure;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;

namespace GridCV.Silo.Hosting;

/// <summary>The silo's HTTP port. It only tells how the silo is, and shows no data.</summary>
internal static class SiloHttp
{
    public static WebApplication Build(WebApplicationBuilder builder, IPEndPoint endpoint)
    {
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(endpoint));
        builder.Services.AddRoutingCore().AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(SiloMetrics.MeterName, "System.Runtime")
            .AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0));

        var app = builder.Build();
        app.MapGet("/healthz", context => context.Response.WriteAsync("alive\n"));
        app.MapGet("/readyz", context =>
        {
            var ready = context.RequestServices.GetRequiredService<Readiness>().IsReady;
            context.Response.StatusCode = ready ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
            return context.Response.WriteAsync(ready ? "ready\n" : "joining, leaving, or without its database\n");
        });
        app.MapPrometheusScrapingEndpoint("/metrics");
        return app;
    }
}

/// <summary>Whether the silo has joined, is not leaving, and had an answer to its last call to the database.</summary>
internal sealed class Readiness
{
    private volatile bool _ready;

    public bool IsReady { get => _ready; set => _ready = value; }
}
