namespace GridCV.Server.Tests;

/// <summary>The head in samples/OwnHead, in real processes that know it only if they are given its assembly.</summary>
public sealed class PluginTests(PluginTests.Swept swept) : IClassFixture<PluginTests.Swept>
{
    private const string Plugin = "--plugin head.dll";

    private const string Sweep = $"sweep {SmallFleet.Data} --p1 2 --p2 2 --p3 1 --alphas 0.5,1 --refine-rounds 0 "
        + "--folds 3 --heads neighbours --tune neighbours.k=10,30";

    private TempFolder Folder => swept.Folder;

    [Fact]
    public void The_head_is_tuned_saved_and_loaded_and_it_beats_the_age_alone()
    {
        var member = Folder.Json("run/result.json")["blend"]![0]!;
        var figures =
            Folder.Succeed($"evaluate run new.npy --lives new-lives.csv --score-at 0.5 --json {Plugin}").Json();

        Assert.Equal("neighbours", (string?)member["head"]);
        Assert.Contains((int)member["settings"]!["k"]!, (int[])[10, 30]);
        Assert.InRange((double)figures["meanError"]! / (double)figures["ageOnly"]!["meanError"]!, 0, 0.7);
    }

    [Fact]
    public void Without_the_assembly_a_command_says_what_is_missing()
    {
        Folder.Refuse("predict run new.npy", "neighbours", "--plugin");
        Folder.Refuse($"{Sweep} --out other", "neighbours", "--plugin");
        Folder.Refuse("predict run new.npy --plugin absent.dll", "absent.dll", "no such file");
        Folder.Refuse("predict run new.npy --plugin new.npy", "new.npy", "not a .NET assembly");
    }

    [Fact]
    public async Task A_cluster_gives_the_same_bytes_once_its_silo_has_the_assembly()
    {
        using var postgres = PostgresServer.Start();
        var store = postgres.CreateDatabase();
        async Task<ToolResult> SweepOnSiloAsync(string options)
        {
            var gateway = FreePort.Next();
            using var silo = new Daemon(
                Folder,
                $"silo --store {store} --gateway-port {gateway} --port {FreePort.Next()} "
                    + $"--http-port {FreePort.Next()} {options}");
            await silo.LineAsync("has joined");
            var result = Folder.Run($"{Sweep} {Plugin} --cluster 127.0.0.1:{gateway} --out cluster");
            Assert.Equal(0, silo.Terminate());
            return result;
        }

        var refused = await SweepOnSiloAsync("");
        Assert.NotEqual(0, refused.ExitCode);
        Assert.Matches("neighbours.*every silo with --plugin", refused.Error);

        var done = await SweepOnSiloAsync(Plugin);
        Assert.True(done.ExitCode == 0, done.Error);
        Assert.All(["cv_results.csv", "model.gridcv"], file =>
            Assert.Equal(File.ReadAllBytes(Folder[$"run/{file}"]), File.ReadAllBytes(Folder[$"cluster/{file}"])));
    }

    [Fact]
    public async Task A_server_sweeps_and_serves_it_but_no_caller_may_name_an_assembly()
    {
        const string Grid = """
            "p1": 2, "p2": 2, "p3": 1, "alphas": [0.5, 1], "refine-rounds": 0, "folds": 3, "heads": "neighbours",
            "tune": ["neighbours.k=10,30"]
            """;
        using var server = Daemon.Serve(Folder, $"--data server {Plugin}");
        var caller = new Caller(await server.AddressAsync());

        var id = await caller.SweepAsync(Folder.Fleet(Grid));
        var forecasts = await caller.SendAsync(
            $"POST /api/v1/sweeps/{id}/predict", Folder.Form("data=@new.npy"), "Accept: text/csv");

        Assert.Equal(Folder.Succeed($"predict run new.npy {Plugin}").Output, forecasts.Expect(200).Text);
        (await caller.SendAsync("POST /api/v1/sweeps", Folder.Fleet($$"""{{Grid}}, "plugin": "head.dll" """)))
            .Refused(400, "plugin");
    }

    /// <summary>An embedded sweep with the head.</summary>
    public sealed class Swept : IDisposable
    {
        public Swept()
        {
            File.Copy(Path.Combine(AppContext.BaseDirectory, "GridCV.OwnHead.dll"), Folder["head.dll"]);
            Folder.Save(SmallFleet.Simulate(60));
            Folder.Save(SmallFleet.Simulate(30, seed: 1), "new");
            Folder.Succeed($"{Sweep} {Plugin} --out run");
        }

        internal TempFolder Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }
}
