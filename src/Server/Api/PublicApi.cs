using GridCV.Formats.Output;
using GridCV.Server.Http;
using GridCV.Server.Services;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>The routes that need no token. They show no data.</summary>
internal sealed class PublicApi(SweepBackend backend, RegistryService registry, string pathPrefix)
{
    public const string Health = "/healthz";
    public const string Readiness = "/readyz";

    private const string PlainText = "text/plain";

    private readonly Lazy<string> _document = new(() => JsonOutput.Text(OpenApiDocument.Build(pathPrefix)));

    public IEnumerable<Route> Routes =>
    [
        Route.Get("/openapi/v1.json", Access.Public, http => http.SendTextAsync(_document.Value, HttpExtensions.Json)),
        Route.Get(Health, Access.Public, http => http.SendTextAsync("alive\n", PlainText)),
        Route.Get(Readiness, Access.Public, SendReadinessAsync),
    ];

    /// <summary>Forecasts from the registry need no cluster, so they keep the server in service without one.</summary>
    private Task SendReadinessAsync(HttpContext http)
    {
        if (backend.IsFull)
        {
            http.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
            return http.SendTextAsync("the disk is full\n", PlainText);
        }

        if (backend.IsReachable)
        {
            return http.SendTextAsync("ready\n", PlainText);
        }

        if (HasModel())
        {
            return http.SendTextAsync("ready for forecasts, but the sweeps are out of reach\n", PlainText);
        }

        http.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
        return http.SendTextAsync("the sweeps are out of reach\n", PlainText);
    }

    private bool HasModel()
    {
        try
        {
            return registry.Current is not null;
        }
        catch (RequestException)
        {
            return false;
        }
    }
}
