using Npgsql;

namespace GridCV.Cluster.Tests;

public sealed class StatementTimeoutTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_sweep_computes_its_rounds_while_saving_times_out_and_ends_once_they_are_stored()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        var database = new NpgsqlConnectionStringBuilder(cluster.Store).Database;
        postgres.Server.Execute($"ALTER DATABASE {database} SET statement_timeout = '1s'");
        var silo = await cluster.Start().ReadyAsync();
        var client = cluster.Client(silo);
        var id = await client.SubmitFleetAsync();
        await cluster.GoesOnAsync();

        await using (var blocker = new NpgsqlConnection(cluster.Store + ";Pooling=false"))
        {
            await blocker.OpenAsync(Token);
            await using var locking = new NpgsqlCommand("BEGIN; LOCK gridcv_cells IN EXCLUSIVE MODE", blocker);
            await locking.ExecuteNonQueryAsync(Token);

            // The store gives up after three seconds, so a fourth retry shows that the aggregator has called again.
            await Until("saving has timed out", async () => await silo.MetricAsync("store_retries_total") >= 4);

            cluster.Script(new CellScript());
            await Until("all are computed", async () => await silo.MetricAsync("cells_computed_total") == Fleet.Cells);
            Assert.InRange(await cluster.CountAsync("cells"), 0, Fleet.FirstRound);
            Assert.Equal(1, await cluster.CountAsync("jobs WHERE state = 'running'"));
        }

        await cluster.EndsAsEmbeddedAsync(client, id);
    }
}
