using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using GridCV.Contracts.Threading;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Worker;
using GridCV.Silo.Hosting;
using GridCV.Silo.Postgres;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace GridCV.Throughput;

/// <summary>Silo processes on a new database, with a client. The silos are this program, started again.</summary>
internal sealed class LocalCluster : IAsyncDisposable
{
    private readonly string _database = $"gridcv_benchmark_{Guid.NewGuid():N}";
    private readonly List<Process> _silos = [];

    public static string? Server => Environment.GetEnvironmentVariable("GRIDCV_STORE");

    public PostgresAddress Store => new($"{Server};Database={_database}");

    public SweepClient Client { get; private set; } = null!;

    public TimeSpan ProcessorTime => TimeSpan.FromTicks(_silos.Sum(silo => Fresh(silo).TotalProcessorTime.Ticks));

    public long PeakBytes => _silos.Max(silo => Fresh(silo).PeakWorkingSet64);

    public static async Task<LocalCluster> StartAsync(int silos, int threads, bool trivial = false)
    {
        var cluster = new LocalCluster();
        await ExecuteAsync($"CREATE DATABASE {cluster._database}");
        try
        {
            var gateways =
                await Task.WhenAll(Enumerable.Range(0, silos).Select(_ => cluster.StartSiloAsync(threads, trivial)));
            if (gateways is [var first, ..])
            {
                cluster.Client = await SweepClient.ConnectAsync(new SweepClientOptions { Gateways = { first } });
            }

            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync();
            throw;
        }
    }

    /// <summary>The silo's side. It ends when its standard input does, so it cannot outlive the benchmark.</summary>
    public static async Task ServeAsync(string[] arguments)
    {
        var numbers = arguments[2..].Select(number => int.Parse(number, CultureInfo.InvariantCulture)).ToArray();
        var settings = new SiloSettings(new PostgresAddress($"{Server};Database={arguments[0]}"))
        {
            Port = numbers[1],
            GatewayPort = numbers[2],
            HttpPort = numbers[3],
            Resources = SiloResources.Default with { Threads = numbers[0] },
        };
        using var stop = new CancellationTokenSource();
        _ = DedicatedThread.Run(Console.In.ReadToEnd).ContinueWith(_ => stop.Cancel(), TaskScheduler.Default);
        await ClusterSilo.RunAsync(
            settings, bool.Parse(arguments[1]) ? services => services.AddSingleton<ICellEngine, TrivialEngine>() : null,
            stop.Token);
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

    private static string FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return $"{((IPEndPoint)listener.LocalEndpoint).Port}";
    }

    private async Task<string> StartSiloAsync(int threads, bool trivial)
    {
        string[] ports = [FreePort(), FreePort(), FreePort()];
        var silo = Process.Start(new ProcessStartInfo(
            Environment.ProcessPath!, ["node", _database, $"{trivial}", $"{threads}", .. ports])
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
        return $"127.0.0.1:{ports[1]}";
    }
}
