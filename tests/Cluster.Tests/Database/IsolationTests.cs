namespace GridCV.Cluster.Tests;

public sealed class IsolationTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_silo_that_alone_loses_the_database_leaves_its_sweep_and_its_client_to_the_other()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        using var pooler = new PgBouncer(postgres.Server);
        var other = cluster.Start();
        var database = new Npgsql.NpgsqlConnectionStringBuilder(cluster.Store).Database;
        cluster.SiloStore = $"postgres://gridcv:{PostgresServer.Password}@127.0.0.1:{pooler.Port}/{database}";
        var isolated = cluster.Start();
        await Task.WhenAll(isolated.ReadyAsync(), other.ReadyAsync());
        var client = cluster.Client(isolated, other);
        var id = await client.SubmitFleetAsync();
        var watched = client.ResultAsync(id);
        await cluster.GoesOnAsync();

        pooler.Kill();

        var end = await isolated.EndAsync();
        Assert.Equal(1, end.ExitCode);
        Assert.Contains("has not reached its database", end.Error, StringComparison.Ordinal);
        await cluster.EndsAsEmbeddedAsync(client, id);
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await watched));
    }
}
