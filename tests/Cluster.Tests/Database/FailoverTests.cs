using System.Net;

namespace GridCV.Cluster.Tests;

public sealed class FailoverTests
{
    [Fact]
    public async Task A_watched_sweep_outlives_a_primary_that_dies_and_whose_standby_is_promoted()
    {
        using var primary = PostgresServer.Start();
        using var cluster = new TestCluster(primary, TestCluster.Slow);
        using var standby = primary.StartStandby();
        cluster.Store = $"Host=127.0.0.1:{primary.Port},127.0.0.1:{standby.Port};Target Session Attributes=primary;"
            + $"Database=test1;Username=gridcv;Password={PostgresServer.Password}";
        var (a, b) = await cluster.StartTwoAsync();
        var client = cluster.Client(a);
        var id = await client.SubmitFleetAsync();
        var watched = client.ResultAsync(id);
        await cluster.GoesOnAsync();

        // The silos are not ready once their own retries have run out, which is when the client hears of the outage.
        primary.Stop();
        await Task.WhenAll(a.NotReadyAsync(), b.NotReadyAsync());
        Assert.Equal(HttpStatusCode.OK, await a.GetAsync("/healthz"));
        standby.Promote();

        await cluster.GoesOnAsync();
        await cluster.EndsAsEmbeddedAsync(client, id);
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await watched));
        await Task.WhenAll(a.ReadyAsync(), b.ReadyAsync());
        await cluster.HeartbeatsGoOnAsync();
    }
}
