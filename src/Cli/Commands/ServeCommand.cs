using System.Net;
using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;
using GridCV.Server;
using GridCV.Server.Settings;
using GridCV.Workflows;
using GridCV.Workflows.Events;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

/// <summary>Only the handler uses the server's types, so that no other command loads them.</summary>
internal sealed class ServeCommand : Subcommand
{
    private static readonly OptionDefinition<string> Data =
        Define.Location("data", "DIR", "Where it keeps its sweeps, and uploads while they are read");

    private static readonly OptionDefinition<int> Port =
        Define.Integer("port", "PORT", "The port, or 0 for any free one", ServerSettings.DefaultPort);

    private static readonly OptionDefinition<string> Listen =
        Define.Location(
            "listen", "ADDRESS", "The IP address to listen on, or any for all of them [default: 127.0.0.1]");

    private static readonly OptionDefinition<string> Registry =
        Define.Location("registry", "DIR", "A registry whose current model it serves");

    private static readonly OptionDefinition<string> Https =
        Define.Location("https", "DIR", "Serve HTTPS with this folder's tls.crt and tls.key");

    private static readonly OptionDefinition<bool> Insecure =
        Define.Switch("insecure", "Listen beyond loopback without TLS");

    private static readonly EnvironmentOption Hosts =
        new("host", "NAME[,...]", "Further names that callers reach it by", "GRIDCV_HOST");

    private static readonly EnvironmentOption Proxies = new(
        "trusted-proxy", "ADDRESS[,...]", "Proxies whose X-Forwarded headers it believes", "GRIDCV_TRUSTED_PROXY");

    private static readonly OptionDefinition<string> Prefix =
        Define.Location("path-prefix", "/PREFIX", "The path under which a proxy serves it, such as /gridcv");

    private static readonly OptionDefinition<int> MaxUploadMegabytes =
        Define.Integer("max-upload-mb", "N", "The largest upload", ServerLimits.DefaultUploadMegabytes);

    private static readonly OptionDefinition<int> MaxFiles =
        Define.Integer("max-files", "N", "The most files in an upload", ServerLimits.DefaultFiles);

    private static readonly OptionDefinition<int> MaxUploadRate = Define.Integer(
        "max-upload-rate", "N", "The most uploads of training data in a minute", ServerLimits.DefaultUploadRate);

    private static readonly OptionDefinition<int> MaxForecastRate =
        Define.Integer("max-forecast-rate", "N", "The most forecasts in a minute", ServerLimits.DefaultForecastRate);

    private static readonly OptionDefinition<int> MaxSweeps =
        Define.Integer("max-sweeps", "N", "The most sweeps that run at once", ServerLimits.DefaultSweeps);

    public ServeCommand()
        : base(
            "serve",
            "Serve sweeps and forecasts over HTTP, and as pages for a browser.",
            "gridcv serve --data server",
            "gridcv serve --data server --registry registry --listen any --https site --host gridcv.example")
    {
        AddOption(Data, required: true);
        AddOptions([Port, Listen, Registry, ComputeOptions.ThreadsOption, .. ClusterOptions.All]);
        AddOptions(Https, Insecure, Hosts.Definition, Proxies.Definition, Prefix, Plugins.Option);
        AddOptions(MaxUploadMegabytes, MaxFiles, MaxUploadRate, MaxForecastRate, MaxSweeps);
        SetHandler(RunAsync);
    }

    private static Task RunAsync(OptionValues values, CancellationToken stop)
    {
        var settings = SettingsIn(values);
        if (settings.Compute.Cluster is null && values.Has(ClusterOptions.Tls.Definition.Key))
        {
            throw new InputException("--tls is for reaching a --cluster. To serve HTTPS, give --https DIR.");
        }

        settings.Compute.Validate(new WorkflowContext(new ConsoleProgress(), stop));
        return WebServer.RunAsync(settings, Announce, stop);
    }

    private static void Announce(Uri address, Uri? signInLink)
    {
        var link = signInLink is null
            ? ""
            : $"\nOpen this link to sign in. Its token also serves programs:\n{signInLink}";
        Terminal.Result($"GridCV is listening on {address}{link}");
    }

    private static ServerSettings SettingsIn(OptionValues values) => new()
    {
        DataFolder = values.Require(Data),
        Port = values.Get(Port, ServerSettings.DefaultPort),
        Listen = IpAddresses.ParseListening(values.Find(Listen), Listen.Key) ?? IPAddress.Loopback,
        Registry = values.Find(Registry),
        Compute = new() { Threads = values.Find(ComputeOptions.ThreadsOption), Cluster = ClusterOptions.Read(values) },
        HttpsFolder = values.Find(Https),
        Insecure = values.IsOn(Insecure),
        Hosts = Hosts.ValueIn(values)?.Split(',', StringSplitOptions.TrimEntries) ?? [],
        Proxies = Proxies.ValueIn(values)?.Split(',', StringSplitOptions.TrimEntries) ?? [],
        Prefix = values.Find(Prefix)?.TrimEnd('/') ?? "",
        Token = TokenIn(ServerSettings.TokenVariable),
        ReadToken = TokenIn(ServerSettings.ReadTokenVariable),
        Limits = new ServerLimits
        {
            UploadMegabytes = values.Get(MaxUploadMegabytes, ServerLimits.DefaultUploadMegabytes),
            Files = values.Get(MaxFiles, ServerLimits.DefaultFiles),
            UploadRate = values.Get(MaxUploadRate, ServerLimits.DefaultUploadRate),
            ForecastRate = values.Get(MaxForecastRate, ServerLimits.DefaultForecastRate),
            Sweeps = values.Get(MaxSweeps, ServerLimits.DefaultSweeps),
        },
    };

    /// <summary>A secret that was made from a file often ends with a line break.</summary>
    private static string? TokenIn(string variable) =>
        Environment.GetEnvironmentVariable(variable)?.Trim() is { Length: > 0 } token ? token : null;
}
