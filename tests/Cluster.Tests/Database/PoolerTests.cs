namespace GridCV.Cluster.Tests;

public sealed class PoolerTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_sweep_outlives_the_lost_servers_and_the_restart_of_PgBouncer_in_transaction_mode()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        using var pooler = new PgBouncer(postgres.Server);
        var database = new Npgsql.NpgsqlConnectionStringBuilder(cluster.Store).Database;
        cluster.SiloStore = $"postgres://gridcv:{PostgresServer.Password}@127.0.0.1:{pooler.Port}/{database}";
        var silo = await cluster.Start().ReadyAsync();
        var client = cluster.Client(silo);
        var id = await client.SubmitFleetAsync();
        var watched = client.ResultAsync(id);
        await cluster.GoesOnAsync();

        // PgBouncer reports a server that it cannot log in to as a protocol violation.
        postgres.Server.Execute(
            $"ALTER DATABASE {database} ALLOW_CONNECTIONS false",
            $"SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE datname = '{database}'");
        await silo.NotReadyAsync();
        postgres.Server.Execute($"ALTER DATABASE {database} ALLOW_CONNECTIONS true");
        await silo.ReadyAsync();
        await cluster.GoesOnAsync();

        pooler.Kill();
        await silo.NotReadyAsync();
        pooler.Start();

        await cluster.EndsAsEmbeddedAsync(client, id);
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await watched));
        await cluster.HeartbeatsGoOnAsync();
    }
}
