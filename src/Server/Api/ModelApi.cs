using GridCV.Server.Http;
using GridCV.Server.Services;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>The routes that list and promote a registry's versions.</summary>
internal sealed class ModelApi(RegistryService registry)
{
    public const string Root = "/api/v1/models";

    public IEnumerable<Route> Routes =>
    [
        Route.Get(Root, Access.Read, ListAsync),
        Route.Get(Root + "/{version}/files/{name}", Access.Read, SendFileAsync),
        Route.Post(Root + "/{version}/promote", Access.Write, PromoteAsync),
    ];

    private Task ListAsync(HttpContext http) => http.SendJsonAsync(registry.List().ToJson());

    private Task SendFileAsync(HttpContext http) =>
        ResultFileResponse.SendAsync(http, registry.Find(http.RouteValue("version")).Folder, http.RouteValue("name"));

    private async Task PromoteAsync(HttpContext http)
    {
        await registry.PromoteAsync(registry.Find(http.RouteValue("version")), http.RequestAborted);
        await ListAsync(http);
    }
}
