using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using GridCV.Engine;
using GridCV.Server.Api;
using GridCV.Server.Http;
using GridCV.Server.Pages;
using GridCV.Server.Security;
using GridCV.Server.Services;
using GridCV.Server.Settings;
using GridCV.Server.Uploads;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace GridCV.Server;

/// <summary>Puts the server together, and runs it.</summary>
internal static class WebServer
{
    private const int MaxConnections = 4096;

    /// <summary>Requests that are under way when the server is told to stop have this long to end.</summary>
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(10);

    /// <summary>Serves until the token is cancelled.</summary>
    /// <param name="settings">How to run.</param>
    /// <param name="started">Is given the address, and a link that signs in if the server made its own token.</param>
    /// <param name="stop">Tells the server to stop.</param>
    /// <exception cref="InputException">The settings, the folder or the port cannot be used.</exception>
    public static async Task RunAsync(ServerSettings settings, Action<Uri, Uri?> started, CancellationToken stop)
    {
        settings.Validate();
        var certificate = settings.HttpsFolder is { } folder ? new HttpsCertificate(folder) : null;
        using var scratch = new ScratchSpace(settings.DataFolder);
        await using var backend = new SweepBackend(settings);
        using var uploads = new UploadReceiver(scratch, settings.Limits);
        using var logging = LoggerFactory.Create(ServerLog.Configure);
        var logger = logging.CreateLogger("GridCV.Server");
        ReserveThreads();

        var madeToken = settings is { Token: null, ReadToken: null } ? AccessTokens.NewToken() : null;
        var tokens = new AccessTokens(settings.Token ?? madeToken, settings.ReadToken, TimeProvider.System);
        var guard = new AccessGuard(tokens, settings.Hosts, TimeProvider.System, logger);
        var sweeps = new SweepService(backend, settings.Limits, logger);
        var registry = new RegistryService(settings.Registry, logger);
        var fleet = new FleetService(registry);
        using var metrics = new ServerMetrics(backend, () => fleet.LastRecorded, TimeProvider.System);
        await using var app = Build(settings, certificate, metrics, logger);
        app.UseTrustedProxies(settings.Proxies);
        app.Use(PathPrefix.Middleware(settings.Prefix));
        app.UseRouting();
        app.Use(new RequestPipeline(new HostFilter(settings, certificate), guard, metrics, logger).HandleAsync);
        Map(app, [
            .. new PublicApi(backend, registry, settings.Prefix).Routes,
            ServerMetrics.RouteOf(app),
            .. new SweepApi(sweeps, uploads, scratch, stop).Routes,
            .. new ModelApi(registry, sweeps).Routes,
            .. new FleetApi(fleet).Routes,
            .. new ForecastApi(registry, sweeps, uploads).Routes,
            .. new PageRoutes(sweeps, registry, fleet, uploads, guard, settings.Limits).Routes,
        ]);

        await backend.OpenAsync(stop);
        var address = await ListenAsync(app, settings, stop);
        started(address, madeToken is null ? null : new Uri(address, $"login?token={madeToken}"));
        await backend.MonitorAsync(logger, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var deadline = new CancellationTokenSource(DrainTimeout);
        await app.StopAsync(deadline.Token);
    }

    /// <summary>
    /// Reading blocks a pool thread, and the pool adds threads too slowly to keep answering meanwhile.
    /// </summary>
    private static void ReserveThreads()
    {
        ThreadPool.GetMinThreads(out var workers, out var completions);
        ThreadPool.SetMinThreads(
            Math.Max(workers, Environment.ProcessorCount + UploadReceiver.MaxBlockedThreads), completions);
    }

    private static WebApplication Build(
        ServerSettings settings, HttpsCertificate? certificate, ServerMetrics metrics, ILogger logger)
    {
        // An empty builder reads no settings file and no environment variable, which could add an address to listen on.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddRoutingCore();
        metrics.AddTo(builder.Services);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = settings.Limits.UploadBytes;
            kestrel.Limits.MaxConcurrentConnections = MaxConnections;
            kestrel.Listen(settings.Listen, settings.Port, endpoint => UseHttps(endpoint, certificate, logger));
        });
        return builder.Build();
    }

    private static void UseHttps(ListenOptions endpoint, HttpsCertificate? certificate, ILogger logger)
    {
        if (certificate is not null)
        {
            endpoint.UseHttps(new TlsHandshakeCallbackOptions
            {
                OnConnection = _ => ValueTask.FromResult(
                    new SslServerAuthenticationOptions { ServerCertificateContext = certificate.Current(logger) }),
            });
        }
    }

    private static void Map(WebApplication app, IEnumerable<Route> routes)
    {
        foreach (var route in routes)
        {
            string[] methods = HttpMethods.IsGet(route.Method) ? [route.Method, HttpMethods.Head] : [route.Method];
            app.MapMethods(route.Pattern, methods, route.Handle).WithMetadata(route);
        }
    }

    private static async Task<Uri> ListenAsync(WebApplication app, ServerSettings settings, CancellationToken stop)
    {
        try
        {
            await app.StartAsync(stop);
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            throw new InputException(
                $"Cannot listen on {new IPEndPoint(settings.Listen, settings.Port)}: "
                    + $"{fault.GetBaseException().Message}. Choose another {ServerKeys.Port} or {ServerKeys.Listen}.",
                fault);
        }

        var address = new UriBuilder(app.Urls.Single()) { Path = settings.Prefix + "/" };
        if (settings.Listen.Equals(IPAddress.Any) || settings.Listen.Equals(IPAddress.IPv6Any))
        {
            address.Host = settings.Hosts is [var first, ..] ? first : "localhost";
        }

        return address.Uri;
    }
}
