namespace GridCV.Cluster.Tests;

public sealed class ReadOnlyTests
{
    private const string EndSessions =
        "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE application_name = 'gridcv'";

    [Fact]
    public async Task A_silo_says_that_its_database_is_read_only_and_recovers_when_it_no_longer_is()
    {
        using var postgres = PostgresServer.Start();
        using var cluster = new TestCluster(postgres, TestCluster.Slow);
        var silo = await cluster.Start().ReadyAsync();

        // While the silo is idle, and in a way that changes the sessions that are open.
        postgres.Execute("ALTER SYSTEM SET default_transaction_read_only = on", "SELECT pg_reload_conf()");
        await silo.NotReadyAsync();
        await silo.LogsAsync("read-only");
        postgres.Execute("ALTER SYSTEM RESET default_transaction_read_only", "SELECT pg_reload_conf()");
        await silo.ReadyAsync();

        var client = cluster.Client(silo);
        var id = await client.SubmitFleetAsync();
        var watched = client.ResultAsync(id);
        await cluster.GoesOnAsync();

        // During a sweep, and in a way that leaves each session that begins meanwhile read-only for good.
        postgres.Execute("ALTER DATABASE test1 SET default_transaction_read_only = on", EndSessions);
        await silo.NotReadyAsync();
        postgres.Execute("ALTER DATABASE test1 RESET default_transaction_read_only");

        await silo.ReadyAsync();
        await cluster.HeartbeatsGoOnAsync();
        await cluster.EndsAsEmbeddedAsync(client, id);
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await watched));
    }
}
