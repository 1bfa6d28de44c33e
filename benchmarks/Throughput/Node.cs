using System.Net;
using System.Text.Json;
using GridCV.Contracts.Threading;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Worker;
using GridCV.Silo.Hosting;
using GridCV.Silo.Postgres;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Throughput;

/// <summary>A silo of a <see cref="LocalCluster"/>: this program, started again.</summary>
/// <param name="Store">The database's connection string.</param>
/// <param name="Address">Where it listens.</param>
/// <param name="Ports">For silos, for clients and for HTTP.</param>
/// <param name="Threads">Its compute threads.</param>
/// <param name="Cells"><see cref="Trivial"/>, <see cref="Waiting"/>, or null for real cells.</param>
/// <param name="Folder">For the files of a <see cref="WaitingEngine"/>.</param>
internal sealed record Node(string Store, string Address, int[] Ports, int Threads, string? Cells, string? Folder)
{
    public const string Trivial = "trivial", Waiting = "waiting";

    public static Node Parse(string json) => JsonSerializer.Deserialize<Node>(json)!;

    public string ToJson() => JsonSerializer.Serialize(this);

    /// <summary>It ends when its standard input does, so it cannot outlive the benchmark.</summary>
    public async Task ServeAsync()
    {
        var settings = new SiloSettings(new PostgresAddress(Store))
        {
            Address = IPAddress.Parse(Address),
            Insecure = true,
            Port = Ports[0],
            GatewayPort = Ports[1],
            HttpPort = Ports[2],
            Resources = SiloResources.Default with { Threads = Threads },
        };
        using var stop = new CancellationTokenSource();
        _ = DedicatedThread.Run(Console.In.ReadToEnd).ContinueWith(_ => stop.Cancel(), TaskScheduler.Default);
        await ClusterSilo.RunAsync(settings, AddEngine, stop.Token);
    }

    private void AddEngine(IServiceCollection services) => _ = Cells switch
    {
        Trivial => services.AddSingleton<ICellEngine, TrivialEngine>(),
        Waiting => services.AddSingleton<ICellEngine>(
            provider => ActivatorUtilities.CreateInstance<WaitingEngine>(provider, Folder!)),
        _ => services,
    };
}
