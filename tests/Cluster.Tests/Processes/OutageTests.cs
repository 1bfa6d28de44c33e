using System.Net;
using System.Text.Json;
using GridCV.Contracts.Transport;

namespace GridCV.Cluster.Tests;

public sealed class OutageTests(SharedPostgres shared)
{
    [Fact]
    public async Task A_sweep_sits_out_a_restart_of_PostgreSQL()
    {
        using var postgres = PostgresServer.Start();
        using var cluster = new TestCluster(postgres, TestCluster.Slow);
        var (a, b) = await cluster.StartTwoAsync();
        var client = cluster.Client(a);
        var id = await client.SubmitFleetAsync();
        var watched = client.ResultAsync(id);
        await cluster.GoesOnAsync();

        postgres.Stop();
        var status = Child.RunAsync("status", "--cluster", b.Gateway);
        var newcomer = cluster.StartPlain().EndAsync();
        await a.NotReadyAsync();
        Assert.Equal(HttpStatusCode.OK, await a.GetAsync("/healthz"));
        foreach (var refused in await Task.WhenAll(status, newcomer))
        {
            Assert.Equal(1, refused.ExitCode);
            Assert.Contains(
                $"PostgreSQL at 127.0.0.1:{postgres.Port}/test1 is not available",
                refused.Error,
                StringComparison.Ordinal);
        }

        postgres.Resume();

        await cluster.GoesOnAsync();
        await cluster.EndsAsEmbeddedAsync(client, id);
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await watched));
        await Task.WhenAll(a.ReadyAsync(), b.ReadyAsync());
    }

    [Fact]
    public async Task A_client_behind_a_forwarder_resumes_after_being_killed_while_uploading_and_while_watching()
    {
        using var cluster = new TestCluster(shared.Server, TestCluster.Slow);
        var silo = cluster.Start();
        var data = await Fleet.ArgumentsAsync(cluster.Folder, large: true);
        string[] sweep = ["sweep", .. data, "--out", cluster.Folder["out"], "--cluster"];
        await silo.ReadyAsync();
        using var stalling = new Forwarder(silo.Ports.Gateway, limit: Wire.ChunkSize * 3 / 2);
        using var forwarder = new Forwarder(silo.Ports.Gateway);

        using (Child.Start([.. sweep, stalling.Address]))
        {
            // Chunks go in any order, so the short last one may get through beside a whole one.
            await Until("a chunk has arrived", async () => await cluster.CountAsync("chunks") > 0);
        }

        Assert.Equal(0, await cluster.CountAsync("jobs"));
        using (Child.Start([.. sweep, forwarder.Address]))
        {
            await cluster.GoesOnAsync();
        }

        await cluster.GoesOnAsync();
        cluster.Script(new CellScript());
        await Child.SucceedAsync([.. sweep, forwarder.Address]);

        var expected = await Fleet.EmbeddedCsvAsync(Fleet.Large);
        Assert.Equal(expected, Fleet.CsvIn(cluster.Folder["out"]));
        var result = JsonElement.Parse(await File.ReadAllTextAsync(cluster.Folder["out/result.json"], Token));
        Assert.InRange(result.GetProperty("cells").GetProperty("reused").GetInt32(), 6, Fleet.Cells);
        await cluster.EndsAsEmbeddedAsync(cluster.Client(silo), result.GetProperty("id").GetString()!, expected);
    }
}
