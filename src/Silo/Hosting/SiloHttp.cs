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
            var problem = context.RequestServices.GetRequiredService<Readiness>().Problem;
            context.Response.StatusCode =
                problem is null ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
            return context.Response.WriteAsync(problem is null ? "ready\n" : $"not ready: {problem}\n");
        });
        app.MapPrometheusScrapingEndpoint("/metrics");
        return app;
    }
}
