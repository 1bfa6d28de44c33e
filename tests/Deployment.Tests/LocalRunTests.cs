using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace GridCV.Deployment.Tests;

/// <summary>Runs what the manifests say, so that they cannot drift from the program.</summary>
public sealed partial class LocalRunTests
{
    [Fact]
    public async Task Two_silos_become_ready_and_the_nightly_job_promotes_a_model()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux gives each pod a loopback address of its own.");
        var rendered = Kustomize.RenderBaseWith("components/postgres", "components/retention", "components/server");
        var installation = new Installation($"{rendered}---\n{Kustomize.Render("examples/sweep")}");
        using var cluster = new LocalCluster(installation);
        cluster.Install();
        var replicas = installation.Find<k8s.Models.V1Deployment>("gridcv-silo")!.Spec.Replicas!.Value;
        var silos =
            Enumerable.Range(0, replicas).Select(_ => cluster.Start(installation.Named("gridcv-silo"))).ToList();
        Gridcv("simulate", "--out", cluster.Claim("gridcv-data"), "--assets", "50", "--size", "5");

        await Task.WhenAll(silos.Select(silo => silo.BecomeReady()));
        Assert.Equal(2, silos.Count);

        // The cache is an eighth of the heap, which is three quarters of the memory limit.
        var cache = silos[0].Workload.Container.Resources.Limits["memory"].ToInt64() * 3 / 4 / 8;
        Assert.Contains($"{cache >> 20} MB", silos[0].Log);

        // The server starts before there is a registry, and serves its first model without a restart.
        var server = cluster.Start(installation.Named("gridcv-server"));
        await server.BecomeReady();
        await cluster.Start(installation.Named("gridcv-retrain")).Succeed();
        await AssertItForecasts(server, cluster);
        await cluster.Start(installation.Named("gridcv-forecast")).Succeed();
        var metrics = await server.Get("https", "/metrics", "https");
        Assert.Contains("gridcv_server_requests_total", metrics);
        Assert.Contains("gridcv_forecast_age_seconds", metrics);
        await server.Terminate();

        var folder = Path.Combine(cluster.Claim("gridcv-models"), "registry");
        var registry = JsonNode.Parse(Gridcv("models", "--registry", folder, "--json"))!;
        var version = Assert.Single(registry["versions"]!.AsArray())!;
        Assert.True((bool)version["promoted"]!);
        Assert.Equal(version["version"]!.ToString(), registry["current"]!.ToString());

        foreach (var silo in silos)
        {
            await AssertMetricsAreDocumentedAndShowWork(silo);
        }

        // A rolling update or a node drain takes a silo away, and the Service sends the next client to the other.
        await silos[0].Terminate();
        await cluster.Start(installation.Named("gridcv-sweep")).Succeed();
        Assert.True(File.Exists(Path.Combine(cluster.Claim("gridcv-models"), "sweeps", "example", "report.html")));
        await silos[1].Terminate();
    }

    private static async Task AssertItForecasts(LocalPod server, LocalCluster cluster)
    {
        var today = File.ReadAllBytes(Path.Combine(cluster.Claim("gridcv-data"), "test.npy"));
        var address = $"https://{server.Endpoint("https")}/api/v1/models/current/predict";
        using var request = new HttpRequestMessage(HttpMethod.Post, address)
        {
            Headers =
            {
                Host = "gridcv-server.plant.svc",
                Authorization = new("Bearer", cluster.Secret("gridcv-tokens")["reader"]),
            },
            Content = new MultipartFormDataContent { { new ByteArrayContent(today), "data", "test.npy" } },
        };
        using var response = await LocalPod.Http.SendAsync(request);
        Assert.Equal(10, JsonNode.Parse(await response.Content.ReadAsStringAsync())!["predictions"]!.AsArray().Count);
    }

    private static async Task AssertMetricsAreDocumentedAndShowWork(LocalPod silo)
    {
        var metrics = await silo.Get("http", "/metrics");
        var served = MetricName().Matches(metrics).Select(match => match.Groups[1].Value);
        Assert.Equal(OperationsPage.Metrics.Order(), served.Order());
        Assert.Matches($@"(?m)^gridcv_threads(\{{.*\}})? {silo.Workload.Container.Resources.Limits["cpu"]}\b", metrics);
        Assert.Matches(@"(?m)^gridcv_cells_computed_total\S* [1-9]", metrics);
    }

    private static string Gridcv(params string[] arguments)
    {
        var result = Tool.Run(LocalCluster.Program("gridcv"), arguments);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }

    [GeneratedRegex(@"^# TYPE (gridcv_\w+)", RegexOptions.Multiline)]
    private static partial Regex MetricName();
}
