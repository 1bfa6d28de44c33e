namespace GridCV.Cluster.Tests;

public sealed class SlowCellTests(SharedPostgres postgres)
{
    [Fact]
    public async Task Cells_that_outlast_the_response_timeout_are_computed_once()
    {
        using var cluster = new TestCluster(postgres.Server, new CellScript(Milliseconds: 31_000));
        var (a, b) = await cluster.StartTwoAsync();
        var client = cluster.Client(a);
        var id = await client.SubmitFleetAsync();
        var watched = client.ResultAsync(id);

        await Task.WhenAll(a.WorksAsync(), b.WorksAsync());

        await cluster.EndsAsEmbeddedAsync(client, id);
        Assert.Equal(Fleet.Cells, (await watched).Cells.Total);
        Assert.True(await b.MetricAsync("compute_seconds_total") > 30);
        Assert.Equal(
            Fleet.Cells, await a.MetricAsync("cells_computed_total") + await b.MetricAsync("cells_computed_total"));
    }
}
