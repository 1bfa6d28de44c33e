using GridCV.Engine.Simulation;
using Microsoft.Data.Sqlite;

namespace GridCV.Server.Tests;

/// <summary>Deleting frees the disk, and on a full one the server starts, says so, and can still delete.</summary>
public sealed class FullDiskTests(SharedServer server)
{
    private const string Submit = "POST /api/v1/sweeps";
    private const string Full = "disk is full";

    private TempFolder Folder => server.Folder;

    [Fact]
    public async Task On_a_disk_that_another_program_fills_it_says_so_restarts_and_deletes_its_way_out()
    {
        using var disk = SmallDisk.Mount();
        using var first = Serve(disk);
        var owner = new Caller(await first.AddressAsync());
        var done = await owner.SweepAsync(Folder.Fleet());
        AddCells(disk, megabytes: 4);
        var running = await owner.SubmitAsync(Folder.Form(
            "data=@fleet.npy",
            "lives=@fleet-lives.csv",
            $$"""options={"frame-interval": 5, "p1": "1-2", "p2": "1-2", "p3": 1, {{Forms.Endless}}}"""));
        await owner.WaitForCellsAsync(running);

        disk.Fill();

        await ExpectFailedAsync(owner, running);
        disk.Fill();
        (await owner.SendAsync(Submit, Folder.Fleet(Forms.Long))).Refused(507, Full);
        (await owner.SendAsync($"POST /api/v1/sweeps/{running}/resume")).Refused(507, Full);
        (await owner.SendAsync($"GET /api/v1/sweeps/{done}/files/model.gridcv")).Refused(507, Full);
        await ExpectItSaysFullAsync(first, owner);
        await first.LineAsync("/api/v1/sweeps could not write");
        await first.LineAsync("The store of sweeps could not write");

        first.Kill();
        disk.Fill();
        using var second = Serve(disk);
        owner = new Caller(await second.AddressAsync());
        await ExpectItSaysFullAsync(second, owner);
        await ExpectFailedAsync(owner, running);
        (await owner.SendAsync($"DELETE /api/v1/sweeps/{done}")).Expect(204);

        Assert.InRange(disk.Free, 3 << 20, long.MaxValue);
        await owner.GetAsync("/readyz");
        await second.LineAsync("has room again");
        (await owner.SendAsync($"POST /api/v1/sweeps/{running}/resume")).Expect(200);
        (await owner.SendAsync($"DELETE /api/v1/sweeps/{running}")).Expect(204);
        await owner.SweepAsync(Folder.Fleet());
        Assert.Equal(
            File.ReadAllBytes(Folder["run/model.gridcv"]),
            (await owner.GetAsync($"/api/v1/sweeps/{done}/files/model.gridcv")).Bytes);
    }

    [Fact]
    public async Task A_disk_that_sweeps_have_filled_is_empty_again_when_they_are_deleted()
    {
        using var disk = SmallDisk.Mount();
        await using var own = await LocalServer.StartAsync(data: disk.Root);
        var atFirst = disk.Free;
        var routes = new List<string>();
        Answer answer;
        while ((answer = await own.Owner.SendAsync(Submit, Large(own.Folder, seed: routes.Count))).Status == 202)
        {
            routes.Add(answer.Header("Location")!);
            (await own.Owner.SendAsync($"POST {routes[^1]}/cancel")).Expect(200);
        }

        answer.Refused(507, Full);
        Assert.InRange(disk.Free, 0, atFirst / 2);
        foreach (var route in routes)
        {
            (await own.Owner.SendAsync($"DELETE {route}")).Expect(204);
        }

        Assert.InRange(disk.Free, atFirst - (1 << 18), long.MaxValue);
    }

    [Fact]
    public async Task With_no_room_for_a_store_or_a_reserve_it_starts_and_goes_on_when_there_is()
    {
        using var disk = SmallDisk.Mount();
        disk.Fill();
        string id;
        await using (var first = await LocalServer.StartAsync(data: disk.Root))
        {
            (await first.Owner.SendAsync("GET /api/v1/sweeps")).Refused(507, Full);
            disk.DeleteFiller();
            id = await first.Owner.SubmitAsync(Folder.Fleet(Forms.Endless));
        }

        // An earlier release kept no reserve, so not even the sweep's failure can be stored.
        File.Delete(Path.Combine(disk.Root, "sweeps", "store.reserve"));
        disk.Fill();
        await using var second = await LocalServer.StartAsync(data: disk.Root);

        await ExpectFailedAsync(second.Owner, id);
        (await second.Owner.SendAsync($"DELETE /api/v1/sweeps/{id}")).Refused(507, "free other space");
        disk.DeleteFiller();
        (await second.Owner.SendAsync($"DELETE /api/v1/sweeps/{id}")).Expect(204);
    }

    [Fact]
    public async Task The_store_of_an_earlier_release_shrinks_too_and_keeps_its_other_sweeps()
    {
        using var data = new TempFolder();
        var store = new FileInfo(Path.Combine(Directory.CreateDirectory(data["sweeps"]).FullName, "store.db"));
        File.Copy(Path.Combine(Needs.Checkout, "tests", "Cluster.Tests", "Fixtures", "v2", "store.db"), store.FullName);
        var atFirst = store.Length;
        await using var own = await LocalServer.StartAsync(data: data.Root);
        var sweeps = (await own.Owner.GetAsync("/api/v1/sweeps")).Text;
        var id = await own.Owner.SubmitAsync(Large(own.Folder, seed: 0));

        (await own.Owner.SendAsync($"DELETE /api/v1/sweeps/{id}")).Expect(204);

        Assert.InRange(store.Directory!.GetFiles("store.db*").Sum(file => file.Length), 1, atFirst + (1 << 18));
        Assert.Contains("done", sweeps);
        Assert.Equal(sweeps, (await own.Owner.GetAsync("/api/v1/sweeps")).Text);
    }

    /// <summary>A sweep of about 2 MB of data.</summary>
    private static MultipartFormDataContent Large(TempFolder folder, int seed)
    {
        folder.Save(new HeatSimulation(40, Size: 31, Seed: seed).Split().Train);
        return folder.Fleet();
    }

    /// <summary>Gives the only dataset the cells of a long sweep: more than the reserve could delete at once.</summary>
    private static void AddCells(SmallDisk disk, int megabytes)
    {
        using var store = new SqliteConnection($"Data Source={disk.Root}/sweeps/store.db;Pooling=false");
        store.Open();
        using var insert = store.CreateCommand();
        insert.CommandText = """
            WITH RECURSIVE counted(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted WHERE n < @cells)
            INSERT INTO gridcv_cells SELECT randomblob(16), id, randomblob(256) FROM counted, gridcv_datasets;
            PRAGMA wal_checkpoint(TRUNCATE)
            """;
        insert.Parameters.AddWithValue("@cells", megabytes << 12);
        insert.ExecuteNonQuery();
    }

    private static async Task ExpectFailedAsync(Caller owner, string id)
    {
        var last = (await owner.WatchAsync(id))[^1];
        Assert.Equal("failed", (string?)last["state"]);
        Assert.Contains(Full, (string?)last["failure"]);
        Assert.Equal("failed", (string?)(await owner.StatusAsync(id))["state"]);
        Assert.Equal("failed", (string?)(await owner.GetAsync("/api/v1/sweeps")).Json[0]!["state"]);
    }

    private static async Task ExpectItSaysFullAsync(Daemon process, Caller owner)
    {
        Assert.Contains(Full, (await owner.SendAsync("GET /readyz")).Expect(503).Text);
        Assert.Contains($"{Full}. Delete sweeps that", (await owner.GetAsync("/")).Text);
        Assert.Matches(@"(?m)^gridcv_server_disk_full\S* 1\b", (await owner.GetAsync("/metrics")).Text);
        await process.LineAsync("is full. Delete sweeps, or");
    }

    private Daemon Serve(SmallDisk disk) => Daemon.Serve(Folder, $"--data {disk.Root} --threads 1");
}
