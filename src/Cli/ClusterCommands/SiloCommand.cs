using System.CommandLine;
using System.Net;
using GridCV.Cli.Parsing;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Silo.Hosting;
using GridCV.Silo.Postgres;
using GridCV.Workflows.Options;

namespace GridCV.Cli.ClusterCommands;

internal sealed class SiloCommand : Subcommand
{
    private static readonly EnvironmentOption Store =
        new("store", "CONNECTION", "PostgreSQL, as a postgres:// URL or an Npgsql connection string", "GRIDCV_STORE");

    private static readonly EnvironmentOption Address =
        new("address", "IP", "Where the other silos reach this one [default: 127.0.0.1]", "GRIDCV_ADDRESS");

    private static readonly EnvironmentOption Listen =
        new("listen", "IP", "Where its ports listen; 'any' for everywhere [default: --address]", "GRIDCV_LISTEN");

    private static readonly OptionDefinition<int> Port = Define.Integer("port", "PORT", "For the other silos", 11111);

    private static readonly OptionDefinition<int> GatewayPort =
        Define.Integer("gateway-port", "PORT", "For clients", 30000);

    private static readonly OptionDefinition<int> HttpPort =
        Define.Integer("http-port", "PORT", "For /healthz, /readyz and /metrics", 8080);

    private static readonly OptionDefinition<bool> Insecure =
        Define.Switch("insecure", "Listen beyond loopback without TLS");

    private static readonly OptionDefinition<int> Threads =
        Define.Integer("threads", "N", "Compute threads [default: all cores]");

    private static readonly OptionDefinition<int> CacheMegabytes =
        Define.Integer("cache-mb", "N", "The cache of shared work [default: 1/8 of the memory]");

    private static readonly OptionDefinition<int> MaxDatasetMegabytes =
        Define.Integer("max-dataset-mb", "N", "The largest dataset [default: 1/3 of the memory]");

    private static readonly OptionDefinition<int> MaxCells =
        Define.Integer("max-cells", "N", "The most cells in a sweep", JobPlan.MaxCells);

    private static readonly EnvironmentOption KeepDays = new(
        "keep-days", "N", "Delete sweeps whose data has not been used for N days [default: never]", "GRIDCV_KEEP_DAYS");

    private static readonly OptionDefinition<LogFormat> Logs =
        Define.Choice<LogFormat>("log-format", "The log's form (text on a terminal)");

    public SiloCommand()
        : base(
            "silo",
            "Run one node of a cluster, until SIGTERM or Ctrl-C.",
            "gridcv silo --store \"Host=localhost;Database=gridcv;Username=gridcv\"",
            "gridcv silo --store \"Host=db;Database=gridcv;Username=gridcv\" --address 10.0.0.5 --tls certs")
    {
        AddOptions(Store.Definition, Address.Definition, Listen.Definition, Port, GatewayPort, HttpPort);
        AddOptions(
            ClusterOptions.Tls.Definition, Insecure, Threads, CacheMegabytes, MaxDatasetMegabytes, MaxCells);
        AddOptions(KeepDays.Definition, Logs, Plugins.Option);
        SetAction((parsed, stop) => ClusterSilo.RunAsync(SettingsIn(parsed), configure: null, stop));
    }

    private enum LogFormat
    {
        Text,
        Json,
    }

    public SiloSettings SettingsIn(ParseResult parsed)
    {
        var values = ValuesIn(parsed);
        Plugins.Load(values);
        var given = new SiloSettings(new PostgresAddress(Store.ValueIn(values)
            ?? throw new InputException(
                "A silo needs a PostgreSQL database. Give --store CONNECTION, or set GRIDCV_STORE.")));
        var advertised = AddressIn(values, Address) ?? given.Address;
        return given with
        {
            Address = advertised,
            Listen = IpAddresses.ParseListening(Listen.ValueIn(values), Listen.Definition.Key) ?? advertised,
            KeepDays = DaysIn(values),
            Port = values.Find(Port) ?? given.Port,
            GatewayPort = values.Find(GatewayPort) ?? given.GatewayPort,
            HttpPort = values.Find(HttpPort) ?? given.HttpPort,
            Tls = ClusterOptions.Tls.ValueIn(values) is { } folder ? new TlsFolder(folder) : null,
            Insecure = values.IsOn(Insecure),
            JsonLogs = values.Find(Logs) is { } format ? format == LogFormat.Json : Console.IsErrorRedirected,
            Resources = new SiloResources(
                values.Find(Threads) ?? given.Resources.Threads,
                ((long?)values.Find(CacheMegabytes) << 20) ?? given.Resources.CacheBytes,
                ((long?)values.Find(MaxDatasetMegabytes) << 20) ?? given.Resources.MaxDatasetBytes,
                values.Find(MaxCells) ?? given.Resources.MaxCells),
        };
    }

    private static int? DaysIn(OptionValues values) => KeepDays.ValueIn(values) switch
    {
        null => null,
        var text when int.TryParse(text, out var days) => days,
        var text => throw new InputException($"{KeepDays.Definition.Key} needs a whole number, but it is '{text}'."),
    };

    private static IPAddress? AddressIn(OptionValues values, EnvironmentOption option) =>
        IpAddresses.Parse(option.ValueIn(values), option.Definition.Key);
}
