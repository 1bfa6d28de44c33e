using System.Data;
using System.Globalization;
using GridCV.Engine.Jobs;
using Npgsql;

namespace GridCV.Cluster.Tests;

/// <summary>An empty database, and the silo processes and clients that a test starts on it.</summary>
internal sealed class TestCluster : IDisposable
{
    /// <summary>The fleet's sweep then lasts until the test speeds it up, yet shows progress every second.</summary>
    public static readonly CellScript Slow = new(Milliseconds: 400);

    private readonly List<SiloProcess> _silos = [];
    private readonly List<SweepClient> _clients = [];
    private NpgsqlConnection? _connection;

    public TestCluster(PostgresServer postgres, CellScript? script = null)
    {
        Store = postgres.CreateDatabase();
        Script(script ?? new CellScript());
    }

    /// <summary>The connection string of the database.</summary>
    public string Store { get; set; }

    /// <summary>How the silos reach the database, if not as the test does.</summary>
    public string SiloStore { get => field ?? Store; set; }

    public TempFolder Folder { get; } = new();

    public void Script(CellScript script) => script.Write(Folder["script"]);

    /// <summary>Starts a one-thread silo whose cells follow the script.</summary>
    public SiloProcess Start(SiloPorts? ports = null, int engine = Job.EngineVersion, string[]? more = null) =>
        Keep(new(
            "GridCV.TestSilo",
            [Folder["script"], $"{engine}", "--store", SiloStore, "--threads", "1", .. more ?? []],
            ports ?? SiloPorts.Free()));

    /// <summary>Starts the product itself.</summary>
    public SiloProcess StartPlain(params string[] arguments) =>
        Keep(new("gridcv", ["silo", "--store", SiloStore, .. arguments], SiloPorts.Free()));

    /// <summary>Starts two silos at the same moment.</summary>
    public async Task<(SiloProcess, SiloProcess)> StartTwoAsync()
    {
        var first = Start();
        var second = Start();
        return (await first.ReadyAsync(), await second.ReadyAsync());
    }

    /// <summary>
    /// A client of these silos. A sweep's aggregator starts on the silo that it is submitted to: the first.
    /// </summary>
    public SweepClient Client(params SiloProcess[] gateways) =>
        Client(tls: null, [.. gateways.Select(silo => silo.Gateway)]);

    public SweepClient Client(string? tls, params string[] gateways)
    {
        var options = new SweepClientOptions { TlsFolder = tls };
        Array.ForEach(gateways, options.Gateways.Add);
        _clients.Add(new SweepClient(options));
        return _clients[^1];
    }

    /// <summary>Asks the database directly, so that no client is attached.</summary>
    public async Task<long> NumberAsync(string sql)
    {
        // Tests poll, and logging in costs far more than a query. The test may have ended the last session.
        try
        {
            return await AskAsync();
        }
        catch (NpgsqlException) when (_connection is not { State: ConnectionState.Open })
        {
            _connection?.Dispose();
            _connection = null;
            return await AskAsync();
        }

        async Task<long> AskAsync()
        {
            if (_connection is null)
            {
                _connection = new NpgsqlConnection(Store + ";Pooling=false;Host Recheck Seconds=0");
                await _connection.OpenAsync(Token);
            }

            await using var command = new NpgsqlCommand(sql, _connection);
            return Convert.ToInt64(await command.ExecuteScalarAsync(Token), CultureInfo.InvariantCulture);
        }
    }

    public Task<long> CountAsync(string table) => NumberAsync($"SELECT count(*) FROM gridcv_{table}");

    /// <summary>Waits for more cells than could have been on their way to the store already.</summary>
    public async Task GoesOnAsync(TimeSpan? within = null)
    {
        var before = await CountAsync("cells");
        await Until("more cells are stored", async () => await CountAsync("cells") > before + 2, within);
    }

    /// <summary>Waits until every active silo has written to the table of members again.</summary>
    public async Task HeartbeatsGoOnAsync()
    {
        const string Oldest = "SELECT extract(epoch FROM min(seen))::bigint FROM gridcv_silos WHERE status = 3";
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        await Until("the heartbeats go on", async () => await NumberAsync(Oldest) > now);
    }

    /// <summary>Lets the fleet's sweep end, and checks it against an embedded run.</summary>
    public async Task EndsAsEmbeddedAsync(SweepClient client, string id, string? expected = null)
    {
        Script(new CellScript());
        await Until("the sweep has ended", async () => await CountAsync("jobs WHERE state = 'running'") == 0);
        Assert.Equal(expected ?? await Fleet.Expected, Fleet.Csv(await client.ResultAsync(id)));
        Assert.Equal(Fleet.Cells, await CountAsync("cells"));
        Assert.Equal(Fleet.Cells, await NumberAsync("SELECT sum(computed) FROM gridcv_jobs"));
    }

    public void Dispose()
    {
        var logs = string.Join("\n----\n", _silos.Select(silo => silo.Log));
        TestContext.Current.TestOutputHelper?.WriteLine(logs);
        _clients.ForEach(client => client.Dispose());
        _silos.ForEach(silo => silo.Dispose());
        _connection?.Dispose();
        Folder.Dispose();
        Assert.DoesNotContain(PostgresServer.Password, logs, StringComparison.Ordinal);
    }

    private SiloProcess Keep(SiloProcess silo)
    {
        _silos.Add(silo);
        return silo;
    }
}
