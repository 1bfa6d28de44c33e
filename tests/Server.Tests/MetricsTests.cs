using System.Globalization;
using System.Text.RegularExpressions;
using GridCV.Server.Services;
using GridCV.Server.Settings;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Tests;

/// <summary>What Prometheus is given.</summary>
public sealed class MetricsTests(SharedServer server)
{
    [Fact]
    public async Task Requests_are_counted_by_route_and_no_callers_text_is_shown()
    {
        await using var own = await LocalServer.StartAsync();
        await own.Owner.SendAsync("GET /api/v1/sweeps/secret-1");
        await own.Owner.SendAsync("GET /api/v1/sweeps/secret-2");
        await own.Owner.SendAsync("GET /secret-3");
        var metrics = "";

        // A request is counted just after it has been answered.
        await Eventually.TrueAsync(async () => Regex.IsMatch(
            metrics = (await own.Owner.GetAsync("/metrics")).Text,
            @"code=""404"",route=""GET /api/v1/sweeps/{id}""} 2\b"));

        Assert.DoesNotContain("secret", metrics);
        Assert.Equal(1, Value(metrics, "gridcv_server_sweeps_reachable"));
        Assert.Equal(0, Value(metrics, "gridcv_server_disk_full"));
        Assert.Contains("dotnet_", (await server.Stranger.GetAsync("/metrics")).Text);
    }

    [Fact]
    public async Task The_newest_forecast_has_an_age_once_there_is_one_and_every_metric_is_documented()
    {
        DateTimeOffset? newest = null;
        using var folder = new TempFolder();
        await using var backend = new SweepBackend(new ServerSettings { DataFolder = folder.Root });
        using var metrics = new ServerMetrics(backend, () => newest, new SetTime());
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore();
        metrics.AddTo(builder.Services);
        await using var app = builder.Build();
        var route = ServerMetrics.RouteOf(app);
        metrics.CountRequest(route, 200);

        Assert.DoesNotContain("gridcv_forecast", await ScrapeAsync());
        newest = DateTimeOffset.FromUnixTimeSeconds(1_900_000_001);
        var text = await ScrapeAsync();

        Assert.Equal(1_900_000_001, Value(text, "gridcv_forecast_timestamp_seconds"));
        Assert.Equal(3599, Value(text, "gridcv_forecast_age_seconds"));
        var page = File.ReadAllText(Path.Combine(Needs.Checkout, "docs", "server.md"));
        Assert.Equal(Names(page, @"\| `"), Names(text, "# TYPE "));

        async Task<string> ScrapeAsync()
        {
            using var body = new MemoryStream();
            await route.Handle(new DefaultHttpContext { Response = { Body = body } });
            return System.Text.Encoding.UTF8.GetString(body.ToArray());
        }
    }

    private static IEnumerable<string> Names(string text, string before) =>
        Regex.Matches(text, $@"(?m)^{before}(gridcv_\w+)").Select(match => match.Groups[1].Value).Order();

    private static double Value(string metrics, string name) => double.Parse(
        Regex.Match(metrics, $@"(?m)^{name}(?:{{.*}})? (\S+)").Groups[1].Value, CultureInfo.InvariantCulture);

    private sealed class SetTime : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => DateTimeOffset.FromUnixTimeSeconds(1_900_003_600);
    }
}
