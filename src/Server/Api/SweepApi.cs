using System.Text.Json.Nodes;
using GridCV.Client;
using GridCV.Formats.Output;
using GridCV.Server.Http;
using GridCV.Server.Services;
using GridCV.Server.Uploads;
using GridCV.Workflows;
using GridCV.Workflows.Sweeping;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>The routes that inspect data, and start, watch and fetch sweeps.</summary>
internal sealed class SweepApi(
    SweepService sweeps, UploadReceiver uploads, ScratchSpace scratch, CancellationToken stopping)
{
    public const string Root = "/api/v1/sweeps";

    private const int DefaultPageSize = 100;
    private const int MaxPageSize = 1000;

    public IEnumerable<Route> Routes =>
    [
        Route.Post("/api/v1/inspect", Access.Write, InspectAsync),
        Route.Post(Root, Access.Write, SubmitAsync),
        Route.Get(Root, Access.Read, ListAsync),
        Route.Get(Root + "/{id}", Access.Read, SendStatusAsync),
        new(HttpMethods.Delete, Root + "/{id}", Access.Write, DeleteAsync),
        Route.Get(Root + "/{id}/events", Access.Read, SendEventsAsync),
        Route.Get(Root + "/{id}/files/{name}", Access.Read, SendFileAsync),
        Route.Post(Root + "/{id}/cancel", Access.Write, http => ChangeAsync(http, sweeps.CancelAsync)),
        Route.Post(Root + "/{id}/resume", Access.Write, http => ChangeAsync(http, sweeps.ResumeAsync)),
    ];

    private async Task InspectAsync(HttpContext http)
    {
        var json = await uploads.ReceiveAsync(http, UploadForm.Inspect, async upload =>
        {
            var inspection = await Workflow.InspectAsync(upload.Data, progress: null, http.RequestAborted);
            return upload.HidePaths(inspection.ToJson())!;
        });
        await http.SendJsonAsync(json);
    }

    private async Task SubmitAsync(HttpContext http)
    {
        var json = await uploads.ReceiveAsync(http, UploadForm.Sweep, async upload => new JsonObject
        {
            ["id"] = await sweeps.SubmitAsync(upload, http.RequestAborted),
            ["notices"] = JsonOutput.List(upload.Notices, notice => notice),
        });
        http.Response.StatusCode = StatusCodes.Status202Accepted;
        http.Response.Headers.Location = $"{Root}/{json["id"]}";
        await http.SendJsonAsync(json);
    }

    /// <summary>The body is the array that the command prints, so the paging goes in the headers.</summary>
    private async Task ListAsync(HttpContext http)
    {
        var limit = http.QueryNumber("limit", DefaultPageSize, min: 1, MaxPageSize);
        var offset = http.QueryNumber("offset", fallback: 0, min: 0);
        var all = await sweeps.Client.ListAsync(http.RequestAborted);
        http.Response.Headers["X-Total-Count"] = $"{all.Count}";
        if (all.Count - offset > limit)
        {
            http.Response.Headers.Link =
                $"<{http.Request.PathBase}{Root}?limit={limit}&offset={offset + limit}>; rel=\"next\"";
        }

        await http.SendJsonAsync(JsonOutput.List(all.Skip(offset).Take(limit), StatusJson.Of));
    }

    private async Task SendStatusAsync(HttpContext http) =>
        await http.SendJsonAsync(StatusJson.Of(await SweepIn(http)));

    private async Task SendEventsAsync(HttpContext http) =>
        await StatusEvents.SendAsync(http, sweeps.Client, (await SweepIn(http)).Id, stopping);

    /// <summary>The files are written by the command line's own code, so they have its bytes.</summary>
    private async Task SendFileAsync(HttpContext http)
    {
        var outcome = await sweeps.GetOutcomeAsync(await SweepIn(http), http.RequestAborted);
        using var folder = scratch.CreateFolder();
        ResultFiles.Write(folder.Path, outcome);
        await ResultFileResponse.SendAsync(http, folder.Path, http.RouteValue("name"));
    }

    private async Task ChangeAsync(HttpContext http, Func<SweepStatus, CancellationToken, Task> change)
    {
        await change(await SweepIn(http), http.RequestAborted);
        await SendStatusAsync(http);
    }

    private async Task DeleteAsync(HttpContext http)
    {
        await sweeps.DeleteAsync(await SweepIn(http), http.RequestAborted);
        http.Response.StatusCode = StatusCodes.Status204NoContent;
    }

    private Task<SweepStatus> SweepIn(HttpContext http) => sweeps.GetAsync(http.RouteValue("id"), http.RequestAborted);
}
