using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using GridCV.Silo.Postgres;
using Npgsql;

namespace GridCV.Throughput;

/// <summary>Silo processes on a new database, with a client.</summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    private readonly string _database = $"gridcv_benchmark_{Guid.NewGuid():N}";
    private readonly List<Process> _silos = [];

    public static string? Server => Environment.GetEnvironmentVariable("GRIDCV_STORE");

    /// <summary>Set by benchmarks/with-network.sh. Each silo then has a host of its own.</summary>
    public static string? Network => Environment.GetEnvironmentVariable("GRIDCV_NETWORK");

    public PostgresAddress Store => new($"{Server};Database={_database}");

    public SweepClient Client { get; private set; } = null!;

    public TimeSpan ProcessorTime => TimeSpan.FromTicks(_silos.Sum(silo => Fresh(silo).TotalProcessorTime.Ticks));

    public long PeakBytes => _silos.Max(silo => Fresh(silo).PeakWorkingSet64);

    public static async Task<LocalCluster> StartAsync(
        int silos, int threads, string? cells = null, string? folder = null)
    {
        var cluster = new LocalCluster();
        await ExecuteAsync($"CREATE DATABASE {cluster._database}");
        try
        {
            // One at a time, since ten that start together on two cores can time out.
            for (var host = 1; host <= silos; host++)
            {
                var gateway = await cluster.StartSiloAsync(host, threads, cells, folder);
                cluster.Client ??= await SweepClient.ConnectAsync(new SweepClientOptions { Gateways = { gateway } });
            }

            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        Client?.Dispose();
        foreach (var silo in _silos)
        {
            silo.Kill();
            await silo.WaitForExitAsync();
            silo.Dispose();
        }

        await ExecuteAsync($"DROP DATABASE {_database} WITH (FORCE)");
    }

    private static Process Fresh(Process process)
    {
        process.Refresh();
        return process;
    }

    private static async Task ExecuteAsync(string sql)
    {
        await using var server = NpgsqlDataSource.Create(Server!);
        await using var command = server.CreateCommand(sql);
        await command.ExecuteNonQueryAsync();
    }

    /// <summary>They are all held until the last is chosen, so that they differ.</summary>
    private static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        var ports = Array.ConvertAll(listeners, listener => ((IPEndPoint)listener.LocalEndpoint).Port);
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }

    private async Task<string> StartSiloAsync(int host, int threads, string? cells, string? folder)
    {
        var address = Network is null ? "127.0.0.1" : $"{Network}.{host}.2";
        var node = new Node($"{Server};Database={_database}", address, FreePorts(3), threads, cells, folder);
        string[] onHost = Network is null ? [] : ["nsenter", $"--net=/run/netns/host{host}"];
        string[] command = [.. onHost, Environment.ProcessPath!, "node", node.ToJson()];
        var silo = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardError = true,
        })!;
        _silos.Add(silo);
        for (var log = ""; !log.Contains("has joined", StringComparison.Ordinal);)
        {
            log += await silo.StandardError.ReadLineAsync()
                ?? throw new InvalidOperationException($"The silo ended: {log}");
        }

        silo.StandardError.BaseStream.CopyToAsync(Stream.Null).Ignore();
        return $"{address}:{node.Ports[1]}";
    }
}
