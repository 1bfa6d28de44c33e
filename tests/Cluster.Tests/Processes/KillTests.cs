namespace GridCV.Cluster.Tests;

public sealed class KillTests(SharedPostgres postgres)
{
    private static readonly TimeSpan Failover = TimeSpan.FromSeconds(20);

    [Fact]
    public async Task The_cells_of_a_killed_worker_go_to_the_other_silo()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow with { RefinementOnly = true });
        var (aggregator, worker) = await cluster.StartTwoAsync();
        var client = cluster.Client(aggregator);
        var id = await client.SubmitFleetAsync();
        await InRefinementAsync(cluster);
        await Until("the worker has cells", async () => await worker.MetricAsync("cells_queued") > 0);
        Assert.Equal(0, await worker.MetricAsync("sweeps_running"));

        worker.Kill();

        // Orleans also restarts the aggregator if the worker held its entry in the grain directory.
        await Until(
            "its cells are taken back",
            async () => await aggregator.MetricAsync("cells_resent_total") > 0
                || aggregator.Log.Contains("taken over: True", StringComparison.Ordinal),
            Failover);
        await cluster.EndsAsEmbeddedAsync(client, id);
    }

    [Fact]
    public async Task A_sweep_and_its_watcher_outlive_the_aggregators_silo_in_a_refinement_round()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow with { RefinementOnly = true });
        var (aggregator, worker) = await cluster.StartTwoAsync();
        var client = cluster.Client(aggregator, worker);
        var id = await client.SubmitFleetAsync();
        var watched = client.WatchAsync(id, Token).ToListAsync(Token);
        await InRefinementAsync(cluster);
        Assert.Equal(1, await aggregator.MetricAsync("sweeps_running"));

        aggregator.Kill();

        await cluster.GoesOnAsync(Failover);
        await cluster.EndsAsEmbeddedAsync(client, id);
        var statuses = await watched;
        Assert.Equal(statuses.Select(status => status.Done).Order(), statuses.Select(status => status.Done));
        Assert.Equal((SweepState.Done, Fleet.Cells, 0), (statuses[^1].State, statuses[^1].Done, statuses[^1].Reused));
    }

    [Fact]
    public async Task One_new_silo_carries_on_after_all_were_killed_with_no_client_attached()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        var (a, b) = await cluster.StartTwoAsync();
        string id;
        await using (var client = cluster.Client(a))
        {
            id = await client.SubmitFleetAsync();
        }

        await cluster.GoesOnAsync();
        a.Kill();
        b.Kill();
        cluster.Script(new CellScript());
        var fresh = cluster.Start();
        await fresh.LogsAsync("Starting on");

        await cluster.GoesOnAsync(TimeSpan.FromSeconds(30));
        await cluster.EndsAsEmbeddedAsync(cluster.Client(fresh), id);
    }

    private static Task InRefinementAsync(TestCluster cluster) =>
        Until("round 2 is under way", async () => await cluster.CountAsync("cells") > Fleet.FirstRound + 2);
}
