using System.Text.Json;
using GridCV.Engine.Jobs;

namespace GridCV.Cluster.Tests;

public sealed class SharingTests(SharedPostgres postgres)
{
    [Fact]
    public async Task Two_silos_that_start_together_both_work_on_a_sweep_that_is_submitted_twice_at_once()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        var (a, b) = await cluster.StartTwoAsync();
        var clients = new[] { cluster.Client(a), cluster.Client(b) };
        var ids = await Task.WhenAll(clients.Select(Fleet.SubmitFleetAsync));
        await Task.WhenAll(a.WorksAsync(), b.WorksAsync());

        Assert.Equal(ids[0], ids[1]);
        await cluster.EndsAsEmbeddedAsync(clients[1], ids[1]);
        Assert.Equal(
            Fleet.Cells, await a.MetricAsync("cells_computed_total") + await b.MetricAsync("cells_computed_total"));
        await Until(
            "both have let go of the shared work",
            async () => await a.MetricAsync("cache_bytes") + await b.MetricAsync("cache_bytes") == 0);
        var events =
            (a.Log + b.Log).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line));
        Assert.Contains(
            events,
            entry => entry.GetProperty("State").TryGetProperty("Sweep", out var sweep) && sweep.ValueEquals(ids[0]));
    }

    [Fact]
    public async Task A_silo_that_joins_gets_work_and_one_that_is_told_to_leave_hands_its_sweep_over()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        var first = await cluster.Start().ReadyAsync();
        var id = await cluster.Client(first).SubmitFleetAsync();
        cluster.Script(TestCluster.Slow with { RefinementOnly = true });
        var second = await cluster.Start().ReadyAsync();
        await second.WorksAsync();

        first.Signal("TERM");

        Assert.Equal(0, (await first.EndAsync()).ExitCode);
        await cluster.GoesOnAsync();
        await cluster.EndsAsEmbeddedAsync(cluster.Client(first, second), id);
        Assert.Equal(1, await cluster.CountAsync("silos WHERE status = 3"));
        Assert.Equal(0, await cluster.CountAsync("tries"));
    }

    [Fact]
    public async Task A_silo_with_another_engine_version_computes_no_cell_of_a_sweep()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        var old = cluster.Start();
        var newer = cluster.Start(engine: Job.EngineVersion + 1);
        await Task.WhenAll(old.ReadyAsync(), newer.ReadyAsync());
        var refusal = await Assert.ThrowsAsync<InputException>(cluster.Client(newer).SubmitFleetAsync);
        Assert.Contains("engine version", refusal.Message, StringComparison.Ordinal);

        var id = await cluster.Client(old).SubmitFleetAsync();
        await Until("the newer silo is left out", () => old.Log.Contains("leaves out silo", StringComparison.Ordinal));
        await cluster.GoesOnAsync();
        old.Signal("TERM");

        var failure = await Assert.ThrowsAsync<FitException>(() => cluster.Client(newer).ResultAsync(id));
        Assert.Contains($"needs engine version {Job.EngineVersion}", failure.Message, StringComparison.Ordinal);
        Assert.Equal(0, await newer.MetricAsync("cells_computed_total"));
    }
}
