namespace GridCV.Cluster.Tests;

public sealed class FreezeTests(SharedPostgres postgres)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_silo_that_wakes_after_its_eviction_changes_nothing(bool hasTheAggregator)
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow with { RefinementOnly = true });
        var (frozen, other) = await cluster.StartTwoAsync();
        var id = await cluster.Client(hasTheAggregator ? frozen : other).SubmitFleetAsync();
        await Until("both are on round 2", async () =>
            await cluster.CountAsync("cells") > Fleet.FirstRound && await frozen.MetricAsync("cells_queued") > 0);

        frozen.Signal("STOP");
        await Until("it is evicted", async () => await cluster.CountAsync("silos WHERE status = 6") == 1);
        await cluster.GoesOnAsync();
        frozen.Signal("CONT");

        var end = await frozen.EndAsync();
        Assert.Equal(1, end.ExitCode);
        Assert.Contains("out of the cluster", end.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("disposed", end.Error, StringComparison.Ordinal);
        await cluster.EndsAsEmbeddedAsync(cluster.Client(other), id);
    }

    [Fact]
    public async Task An_aggregator_that_has_lost_its_claim_notices_without_any_report_and_makes_way()
    {
        using var cluster = new TestCluster(postgres.Server, new CellScript(Milliseconds: int.MaxValue));
        var silo = await cluster.Start().ReadyAsync();
        var client = cluster.Client(silo);
        var id = await client.SubmitFleetAsync();
        await Until("the round is open", async () => await cluster.CountAsync("jobs WHERE round = 1") == 1);

        await cluster.NumberAsync("UPDATE gridcv_jobs SET claim = 0 RETURNING 1");

        await Until("the sweep is taken over", () => silo.Log.Contains("taken over: True", StringComparison.Ordinal));
        await cluster.EndsAsEmbeddedAsync(client, id);
    }
}
