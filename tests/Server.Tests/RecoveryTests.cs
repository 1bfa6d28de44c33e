namespace GridCV.Server.Tests;

/// <summary>After kill -9 in mid-sweep, curl fetches the command line's bytes.</summary>
public sealed class RecoveryTests(RecoveryTests.Reference reference) : IClassFixture<RecoveryTests.Reference>
{
    private TempFolder Folder => reference.Folder;

    [Fact]
    public async Task A_server_on_its_own_carries_on_after_a_kill()
    {
        using var first = Daemon.Serve(Folder, "--data alone --threads 1");
        var id = await KillInMidSweepAsync(first);
        var abandoned = Assert.Single(Directory.GetDirectories(Folder["alone/uploads"]));

        using var second = Daemon.Serve(Folder, "--data alone");
        var caller = new Caller(await second.AddressAsync());

        await ExpectTheSameBytesAsync(caller, id);
        Assert.False(Directory.Exists(abandoned));
        Folder.Refuse("serve --data alone --port 0", "Another server is using alone");
        Assert.Equal(0, second.Terminate());
        Assert.Empty(Directory.GetFileSystemEntries(Folder["alone/uploads"]));
    }

    [Fact]
    public async Task On_a_cluster_another_server_takes_over_with_no_state_of_its_own()
    {
        using var postgres = PostgresServer.Start();
        var gateway = FreePort.Next();
        var cluster = $"--cluster 127.0.0.1:{gateway}";
        using var first = Daemon.Serve(Folder, $"--data first {cluster}");
        using var second = Daemon.Serve(Folder, $"--data second {cluster}");
        var caller = new Caller(await second.AddressAsync());
        (await caller.SendAsync("GET /readyz")).Expect(503);
        (await caller.SendAsync("GET /healthz")).Expect(200);

        using var silo = new Daemon(
            Folder,
            $"silo --store {postgres.CreateDatabase()} --gateway-port {gateway} --port {FreePort.Next()} "
                + $"--http-port {FreePort.Next()} --threads 1");
        await silo.LineAsync("has joined");
        await Eventually.TrueAsync(async () => (await caller.SendAsync("GET /readyz")).Status == 200);
        var id = await KillInMidSweepAsync(first);

        await ExpectTheSameBytesAsync(caller, id);
        Assert.Contains("fleet.npy", (await caller.GetAsync("/")).Text);
        Assert.Equal(Folder.Succeed($"status {cluster} --json").Output, (await caller.GetAsync("/api/v1/sweeps")).Text);
        Assert.Equal([Folder["second/uploads"]], Directory.GetFileSystemEntries(Folder["second"]));
    }

    private async Task<string> KillInMidSweepAsync(Daemon server)
    {
        var caller = new Caller(await server.AddressAsync());
        var id = await caller.SubmitAsync(Folder.Fleet(Forms.Long));
        await caller.WaitForCellsAsync(id);
        server.Kill();
        return id;
    }

    private async Task ExpectTheSameBytesAsync(Caller caller, string id)
    {
        // The sweep ends without being submitted again. Only then does the sample upload it, and find it done.
        Assert.Equal("done", (string?)(await caller.WatchAsync(id))[^1]["state"]);
        Needs.Program("curl");
        var output = Samples.Run(Needs.Program("sh"), "sweep.sh", caller, Folder, Forms.Long);

        Assert.Contains($"Sweep {id} is done", output);
        Assert.Equal(File.ReadAllBytes(Folder["run/cv_results.csv"]), File.ReadAllBytes(Folder["cv_results.csv"]));
        Assert.Equal(File.ReadAllBytes(Folder["run/fleet.csv"]), File.ReadAllBytes(Folder["fleet.csv"]));
        File.Delete(Folder["cv_results.csv"]);
        File.Delete(Folder["fleet.csv"]);
    }

    /// <summary>The command line's results.</summary>
    public sealed class Reference : IDisposable
    {
        public Reference()
        {
            Folder.Save(SmallFleet.Simulate(assets: 30));
            Folder.Save(SmallFleet.Simulate(assets: 6, seed: 1), "today");
            File.WriteAllText(Folder["options.json"], Forms.Options(Forms.Long));
            Folder.Succeed("sweep fleet.npy --lives fleet-lives.csv --config options.json --out run");
            Folder.Succeed("predict run today.npy --out run/fleet.csv");
        }

        internal TempFolder Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }
}
