using System.CommandLine;
using System.Net;
using GridCV.Contracts;
using GridCV.Engine;
using GridCV.Grains;
using GridCV.Silo;

namespace GridCV.Cli;

internal sealed class SiloCommand : Subcommand
{
    private readonly Setting _store = new("--store", "CONNECTION", "PostgreSQL, as an Npgsql connection string", "GRIDCV_STORE");
    private readonly Setting _address =
        new("--address", "IP", "Where the other silos reach this one [default: 127.0.0.1]", "GRIDCV_ADDRESS");
    private readonly Setting _listen =
        new("--listen", "IP", "Where its ports listen, such as 0.0.0.0 [default: --address]", "GRIDCV_LISTEN");
    private readonly Option<int?> _port = Flag.Number<int>("--port", "PORT", "For the other silos", 11111);
    private readonly Option<int?> _gatewayPort = Flag.Number<int>("--gateway-port", "PORT", "For clients", 30000);
    private readonly Option<int?> _httpPort = Flag.Number<int>("--http-port", "PORT", "For /healthz, /readyz and /metrics", 8080);
    private readonly Setting _tls = Setting.Tls();
    private readonly Option<bool> _insecure = Flag.Switch("--insecure", "Listen beyond loopback without TLS");
    private readonly Option<int?> _threads = Flag.Number<int>("--threads", "N", "Compute threads [default: all cores]");
    private readonly Option<int?> _cache =
        Flag.Number<int>("--cache-mb", "N", "The cache of shared work [default: 1/8 of the memory]");
    private readonly Option<int?> _maxDataset =
        Flag.Number<int>("--max-dataset-mb", "N", "The largest dataset [default: 60% of the memory]");
    private readonly Option<int?> _maxCells = Flag.Number<int>("--max-cells", "N", "The most cells in a sweep", JobPlan.MaxCells);
    private readonly Option<LogFormat?> _logFormat =
        Flag.Choice<LogFormat>("--log-format", "The log's form (text on a terminal)");

    public SiloCommand()
        : base(
            "silo",
            "Run one node of a cluster, until SIGTERM or Ctrl-C.",
            "gridcv silo --store \"Host=localhost;Database=gridcv;Username=gridcv\"",
            "gridcv silo --store \"Host=db;Database=gridcv;Username=gridcv\" --address 10.0.0.5 --tls certs")
    {
        Array.ForEach<Option>(
            [
                _store.Option, _address.Option, _listen.Option, _port, _gatewayPort, _httpPort, _tls.Option, _insecure,
                _threads, _cache, _maxDataset, _maxCells, _logFormat,
            ],
            Add);
        SetAction((parsed, stop) => ClusterSilo.RunAsync(SettingsIn(parsed), configure: null, stop));
    }

    private enum LogFormat
    {
        Text,
        Json,
    }

    public SiloSettings SettingsIn(ParseResult parsed)
    {
        var given = new SiloSettings(new PostgresAddress(_store.ValueIn(parsed)
            ?? throw new InputException("A silo needs a PostgreSQL database. Give --store CONNECTION, or set GRIDCV_STORE.")));
        var advertised = AddressIn(parsed, _address) ?? given.Address;
        return given with
        {
            Address = advertised,
            Listen = AddressIn(parsed, _listen) ?? advertised,
            Port = parsed.GetValue(_port) ?? given.Port,
            GatewayPort = parsed.GetValue(_gatewayPort) ?? given.GatewayPort,
            HttpPort = parsed.GetValue(_httpPort) ?? given.HttpPort,
            Tls = _tls.ValueIn(parsed) is { } folder ? new TlsFolder(folder) : null,
            Insecure = parsed.GetValue(_insecure),
            JsonLogs = parsed.GetValue(_logFormat) is { } format ? format == LogFormat.Json : Console.IsErrorRedirected,
            Resources = new SiloResources(
                parsed.GetValue(_threads) ?? given.Resources.Threads,
                ((long?)parsed.GetValue(_cache) << 20) ?? given.Resources.CacheBytes,
                ((long?)parsed.GetValue(_maxDataset) << 20) ?? given.Resources.MaxDatasetBytes,
                parsed.GetValue(_maxCells) ?? given.Resources.MaxCells),
        };
    }

    private static IPAddress? AddressIn(ParseResult parsed, Setting setting) => setting.ValueIn(parsed) switch
    {
        null => null,
        "localhost" => IPAddress.Loopback,

        // On its own, IPAddress would read "8080" as 0.0.31.144.
        var text when (text.Contains(':') || text.Count('.') == 3) && IPAddress.TryParse(text, out var ip) => ip,
        var text => throw new InputException($"{setting.Option.Name} needs an IP address, such as 10.0.0.5, but it is '{text}'."),
    };
}
