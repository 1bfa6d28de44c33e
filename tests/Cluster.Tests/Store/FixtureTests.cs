using System.Text.Json;
using GridCV.Engine.Jobs;
using GridCV.Grains.Sql;
using Microsoft.Data.Sqlite;

namespace GridCV.Cluster.Tests;

/// <summary>
/// Stores that an earlier build wrote, by Fixtures/write.sh, must keep opening with all that they hold. Their cells are
/// reused if they are of today's engine version.
/// </summary>
public sealed class FixtureTests(SharedPostgres postgres)
{
    private const string FromTheFuture = "INSERT INTO gridcv_schema VALUES (1000)";

    private static readonly string Fixtures = Path.Combine(Needs.Checkout, "tests", "Cluster.Tests", "Fixtures");

    public static TheoryData<string> Saved =>
        [.. Directory.GetDirectories(Fixtures).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Saved))]
    public async Task A_saved_embedded_store_keeps_its_sweep_and_its_cells(string saved)
    {
        using var folder = new TempFolder();
        var store = folder[EmbeddedSilo.StoreFile];
        File.Copy(Path.Combine(Fixtures, saved, EmbeddedSilo.StoreFile), store);
        var engine = await NumberAsync(store, "SELECT engine FROM gridcv_jobs");
        var before = await NumberAsync(store, "SELECT count(*) FROM gridcv_cells");

        await Child.SucceedAsync(Sweep(folder.Root));

        var cells = JsonElement.Parse(await File.ReadAllTextAsync(folder["result.json"], Token)).GetProperty("cells");
        var total = cells.GetProperty("total").GetInt32();
        var reused = cells.GetProperty("reused").GetInt32();
        Assert.Equal(engine == Job.EngineVersion ? total : 0, reused);
        Assert.Equal(before + total - reused, await NumberAsync(store, "SELECT count(*) FROM gridcv_cells"));
        Assert.Equal(
            1,
            await NumberAsync(store, $"SELECT count(*) FROM gridcv_jobs WHERE engine = {engine} AND state = 'done'"));
        if (engine == Job.EngineVersion)
        {
            Assert.Equal(Fleet.CsvIn(Path.Combine(Fixtures, saved)), Fleet.CsvIn(folder.Root));
        }
    }

    [Theory]
    [MemberData(nameof(Saved))]
    public async Task A_restored_database_gives_its_result_and_resumes_its_sweep_or_says_how_to(string saved)
    {
        using var cluster = new TestCluster(postgres.Server);
        var database = new Npgsql.NpgsqlConnectionStringBuilder(cluster.Store).Database!;
        postgres.Server.Client(
            "psql", "-X", "-v", "ON_ERROR_STOP=1", "-f", Path.Combine(Fixtures, saved, "postgres.sql"), database);
        var silo = await cluster.StartPlain().ReadyAsync();
        var client = cluster.Client(silo);
        var expected = Fleet.CsvIn(Path.Combine(Fixtures, saved));
        var id = Assert.Single(await client.ListAsync(Token)).Id;
        Assert.Equal(expected, Fleet.Csv(await client.ResultAsync(id)));

        await cluster.NumberAsync("DELETE FROM gridcv_outcomes; UPDATE gridcv_jobs SET state = 'running' RETURNING 1");

        if (await cluster.NumberAsync("SELECT engine FROM gridcv_jobs") == Job.EngineVersion)
        {
            Assert.Equal(expected, Fleet.Csv(await client.ResultAsync(id)));
        }
        else
        {
            var failure = await Assert.ThrowsAsync<FitException>(() => client.ResultAsync(id));
            Assert.Contains("Submit it again", failure.Message, StringComparison.Ordinal);
        }

        Assert.Equal(0, await silo.MetricAsync("cells_computed_total"));
    }

    [Fact]
    public async Task An_embedded_store_from_a_newer_version_is_refused()
    {
        using var folder = new TempFolder();
        await using (var file = new SqliteConnection($"Data Source={folder[EmbeddedSilo.StoreFile]};Pooling=false"))
        {
            await file.OpenAsync(Token);
            await new SqlSession(file, Token)
                .ExecuteAsync($"CREATE TABLE gridcv_schema (version integer); {FromTheFuture}");
        }

        AssertRefused(await Child.RunAsync(Sweep(folder.Root)));
    }

    [Fact]
    public async Task A_database_from_a_newer_version_is_refused()
    {
        using var cluster = new TestCluster(postgres.Server);
        await cluster.NumberAsync($"CREATE TABLE gridcv_schema (version integer); {FromTheFuture} RETURNING 1");
        AssertRefused(await cluster.StartPlain().EndAsync());
    }

    private static string[] Sweep(string folder) =>
        [
            "sweep",
            Path.Combine(Fixtures, "fleet.csv"),
            "--config",
            Path.Combine(Fixtures, "sweep.json"),
            "--out",
            folder,
        ];

    private static async Task<long> NumberAsync(string store, string sql)
    {
        await using var file = new SqliteConnection($"Data Source={store};Pooling=false");
        await file.OpenAsync(Token);
        return (await new SqlSession(file, Token).NumberAsync(sql))!.Value;
    }

    private static void AssertRefused(ToolResult result)
    {
        Assert.Equal(2, result.ExitCode);
        Assert.Contains("written by a newer GridCV (schema 1000", result.Error, StringComparison.Ordinal);
    }
}
