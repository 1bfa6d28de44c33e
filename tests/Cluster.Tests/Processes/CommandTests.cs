using System.Text.Json;
using GridCV.Client.Jobs;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;

namespace GridCV.Cluster.Tests;

public sealed class CommandTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_detached_sweep_is_cancelled_resumed_fetched_and_deleted()
    {
        using var cluster = new TestCluster(postgres.Server, new CellScript(int.MaxValue, RefinementOnly: true));
        var (a, b) = await cluster.StartTwoAsync();
        string[] on = ["--cluster", a.Gateway];
        string[] sweep =
            [
                "sweep",
                .. await Fleet.ArgumentsAsync(cluster.Folder),
                "--out",
                cluster.Folder["unused"],
                "--detach",
                .. on,
            ];
        var id = await Child.SucceedAsync(sweep);
        await Until(
            "both are on endless cells",
            async () => await cluster.CountAsync("jobs WHERE round = 2") == 1 && await Busy() == 2);

        await Child.SucceedAsync(["cancel", id, .. on]);

        await Until("the computing stops", async () => await Busy() == 0, TimeSpan.FromSeconds(10));
        var status = JsonElement.Parse(await Child.SucceedAsync(["status", id, "--json", .. on]));
        Assert.Equal(
            (id, "cancelled"), (status.GetProperty("id").GetString(), status.GetProperty("state").GetString()));
        Assert.True(JsonElement.DeepEquals(
            JsonElement.Parse($$"""{"total": {{Fleet.Cells}}, "done": {{Fleet.FirstRound}}, "failed": 0}"""),
            status.GetProperty("cells")));
        await Assert.ThrowsAsync<FitException>(() => cluster.Client(b).ResultAsync(id));

        Assert.Equal(id, await Child.SucceedAsync(sweep));
        await cluster.EndsAsEmbeddedAsync(cluster.Client(b), id);
        await Child.SucceedAsync(["results", id, "--out", cluster.Folder["out"], .. on]);
        Assert.Equal(await Fleet.Expected, Fleet.CsvIn(cluster.Folder["out"]));
        Assert.Matches($"{id} .* done ", await Child.SucceedAsync(["status", .. on]));

        await Child.SucceedAsync(["delete", id, .. on]);
        Assert.Equal(
            0,
            await cluster.CountAsync("cells") + await cluster.CountAsync("chunks")
                + await cluster.CountAsync("outcomes"));
        var unknown = await Child.RunAsync(["status", id, .. on]);
        Assert.Equal(2, unknown.ExitCode);
        Assert.Contains($"no sweep {id}", unknown.Error, StringComparison.Ordinal);

        async Task<double> Busy() => await a.MetricAsync("threads_busy") + await b.MetricAsync("threads_busy");
    }

    [Fact]
    public async Task A_study_on_a_cluster_gives_what_the_engine_alone_gives()
    {
        using var cluster = new TestCluster(postgres.Server);
        var client = cluster.Client(await cluster.StartPlain().ReadyAsync());
        var data = new HeatSimulation(Assets: 40, Size: 6)
            .Split().Train;
        var job = new Job(Fleet.Options with { RefineRounds = 0 }, 2);

        var id = await client.Jobs.SubmitAsync(await PlannedJob.CreateAsync(data, job, Token), uploaded: null, Token);

        Assert.Equivalent(
            LocalSweep.Run(data, job, threads: 1, Token).Study,
            (await client.Jobs.GetOutcomeAsync(id, Token)).Study,
            strict: true);
        await Assert.ThrowsAsync<InputException>(() => client.GetModelAsync(id, Token));
    }

    [Fact]
    public async Task A_gateway_that_is_not_there_is_named()
    {
        var gateway = $"127.0.0.1:{FreePort.Next()}";
        var result = await Child.RunAsync("status", "--cluster", gateway);
        Assert.Equal(1, result.ExitCode);
        Assert.Contains(
            $"Cannot reach the cluster at {gateway}: the connection was refused",
            result.Error,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_silo_with_the_wrong_password_says_so_without_showing_it()
    {
        var store = postgres.Server.CreateDatabase() + "-either";
        var result = await Child.RunAsync(["silo", "--store", store, .. SiloPorts.Free().Arguments]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains("password authentication failed", result.Error, StringComparison.Ordinal);
        Assert.DoesNotContain(PostgresServer.Password, result.Error + result.Output, StringComparison.Ordinal);
    }
}
