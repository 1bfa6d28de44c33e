using GridCV.Server.Http;
using GridCV.Server.Services;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>The routes that list, add, promote and pin a registry's versions.</summary>
internal sealed class ModelApi(RegistryService registry, SweepService sweeps)
{
    public const string Root = "/api/v1/models";

    public IEnumerable<Route> Routes =>
    [
        Route.Get(Root, Access.Read, ListAsync),
        Route.Get(Root + "/{version}/files/{name}", Access.Read, SendFileAsync),
        Route.Post(Root + "/{version}/promote", Access.Write, http => PromoteAsync(http, pin: false)),
        Route.Post(Root + "/{version}/pin", Access.Write, http => PromoteAsync(http, pin: true)),
        Route.Post(Root + "/unpin", Access.Write, UnpinAsync),
        Route.Post(SweepApi.Root + "/{id}/register", Access.Write, RegisterAsync),
    ];

    private Task ListAsync(HttpContext http) => http.SendJsonAsync(registry.List().ToJson());

    private Task SendFileAsync(HttpContext http) =>
        ResultFileResponse.SendAsync(http, registry.Find(http.RouteValue("version")).Folder, http.RouteValue("name"));

    private async Task PromoteAsync(HttpContext http, bool pin)
    {
        await registry.PromoteAsync(registry.Find(http.RouteValue("version")), pin, http.RequestAborted);
        await ListAsync(http);
    }

    private async Task UnpinAsync(HttpContext http)
    {
        await registry.UnpinAsync(http.RequestAborted);
        await ListAsync(http);
    }

    /// <summary>The sweep's data is needed to compare its model with the current one.</summary>
    private async Task RegisterAsync(HttpContext http)
    {
        var result = await sweeps.GetResultAsync(http.RouteValue("id"), http.RequestAborted);
        var dataset = await sweeps.Client.GetDatasetAsync(result.Id, http.RequestAborted);
        var registered = await registry.RegisterAsync(result, dataset, http.RequestAborted);
        http.Response.Headers[ForecastApi.VersionHeader] = $"{registered.Version.Number}";
        await ListAsync(http);
    }
}
