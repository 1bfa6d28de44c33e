using GridCV.Client;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Server.Api;
using GridCV.Server.Http;
using GridCV.Server.Security;
using GridCV.Server.Services;
using GridCV.Server.Settings;
using GridCV.Server.Uploads;
using GridCV.Workflows;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Pages;

/// <summary>The routes of the pages. They gather what a page shows; every change is made through the API.</summary>
internal sealed class PageRoutes(
    SweepService sweeps,
    RegistryService registry,
    FleetService fleet,
    UploadReceiver uploads,
    AccessGuard guard,
    ServerLimits limits)
{
    private const int MaxModelChoices = 50;

    public IEnumerable<Route> Routes =>
    [
        Page(WebPage.Home, Access.Read, http => fleet.LastRecorded is null ? ListAsync(http) : FleetAsync(http)),
        Page(WebPage.Fleet, Access.Read, FleetAsync),
        Page(WebPage.Fleet + FleetApi.Assets + "{**name}", Access.Read, AssetAsync),
        Page(WebPage.Sweeps, Access.Read, ListAsync),
        Page(WebPage.NewSweep, Access.Write, _ => Task.FromResult(NewSweepPage.Of(limits))),
        Page("/sweeps/{id}", Access.Read, SweepAsync),
        Page("/compare", Access.Read, CompareAsync),
        Page(WebPage.Forecast, Access.Read, ForecastAsync),
        Page(WebPage.Models, Access.Read, http => Task.FromResult(Models(http))),
        Route.Post("/inspection", Access.Write, InspectAsync),
        Route.Get("/assets/{name}", Access.Public, StaticAssets.SendAsync),
        Route.Get("/login", Access.Public, SignInByLinkAsync),
        Route.Post("/login", Access.Read, SignInAsync),
        Route.Post("/logout", Access.Public, SignOut),
    ];

    private static Task SignOut(HttpContext http)
    {
        AccessGuard.SignOut(http);
        return Results.NoContent().ExecuteAsync(http);
    }

    private Route Page(string pattern, Access access, Func<HttpContext, Task<WebPage>> make) => Route.Get(
        pattern,
        access,
        async http => await (await make(http) with { Warning = sweeps.IsFull ? Problem.DiskFull.Detail : null })
            .SendAsync(http));

    /// <summary>The redirect takes the token out of the address bar. Who is signed in already needs none.</summary>
    private async Task SignInByLinkAsync(HttpContext http)
    {
        if (http.Request.Query.TryGetValue("token", out var token) || http.Granted() == Access.Public)
        {
            await guard.SignInAsync(http, token);
        }

        http.Response.Redirect(WebPage.Home);
    }

    private async Task SignInAsync(HttpContext http)
    {
        await guard.SignInAsync(http, AccessGuard.TokenOf(http.Request));
        await Results.NoContent().ExecuteAsync(http);
    }

    private async Task InspectAsync(HttpContext http)
    {
        var html = await uploads.ReceiveAsync(http, UploadForm.Inspect, async upload => InspectionPart.Of(
            await Workflow.InspectAsync(upload.Data, progress: null, http.RequestAborted), upload.HidePaths));
        await http.SendHtmlAsync(html);
    }

    private async Task<WebPage> FleetAsync(HttpContext http)
    {
        var page = http.QueryNumber("page", fallback: 1, min: 1, max: int.MaxValue / FleetPage.PageSize);
        return await fleet.FindAsync(http.RequestAborted) is { } newest
            ? FleetPage.Of(newest, fleet.Track, fleet.AlertsWaiting, $"{http.Request.Query["search"]}", page)
            : FleetPage.Nothing();
    }

    private Task<WebPage> AssetAsync(HttpContext http) =>
        Task.Run(() => AssetPage.Of(fleet.HistoryOf(FleetApi.AssetIn(http))));

    private async Task<WebPage> ListAsync(HttpContext http)
    {
        const int Size = SweepListPage.PageSize;
        var page = http.QueryNumber("page", fallback: 1, min: 1, max: int.MaxValue / Size);
        var all = await sweeps.Client.ListAsync(http.RequestAborted);
        var shown = await LabelAsync(http, [.. all.Skip((page - 1) * Size).Take(Size)]);
        return SweepListPage.Of(shown, page, all.Count, http.Granted());
    }

    private async Task<WebPage> SweepAsync(HttpContext http)
    {
        var sweep = await FindAsync(http, http.RouteValue("id"));
        var page = new SweepPage(sweep, http.Granted());
        return sweep.Status.State switch
        {
            SweepState.Running =>
                page.Running(await sweeps.Client.FindActivityAsync(sweep.Id, http.RequestAborted), sweeps.IsEmbedded),
            SweepState.Done => page.Done(
                await sweeps.GetOutcomeAsync(sweep.Status, http.RequestAborted), registry.Folder is not null),
            _ => page.Stopped(),
        };
    }

    private async Task<WebPage> CompareAsync(HttpContext http)
    {
        return http.Request.Query["id"].ToArray() is [{ } first, { } second]
            ? ComparePage.Of(await LoadAsync(first), await LoadAsync(second))
            : throw new InputException("Tick two finished sweeps in the list, to compare them.");

        async Task<ComparedSweep> LoadAsync(string id) => new(
            await FindAsync(http, id),
            await sweeps.GetResultAsync(id, http.RequestAborted),
            (await sweeps.Client.FindSpecAsync(id, http.RequestAborted))?.DatasetHash);
    }

    private async Task<WebPage> ForecastAsync(HttpContext http)
    {
        var chosen = http.Request.Query["model"].FirstOrDefault();
        var models = new List<ModelChoice>();
        if (registry.Current is { } version)
        {
            models.Add(new ModelChoice(
                "current",
                $"The registry's current version ({version})",
                $"{ModelApi.Root}/current",
                registry.Folder!));
        }

        // The registry serves forecasts even while the cluster is down.
        var all = models.Count > 0 && !sweeps.IsReachable ? [] : await sweeps.Client.ListAsync(http.RequestAborted);
        var done = all.Where(sweep => sweep.State == SweepState.Done)
            .Where((sweep, position) => position < MaxModelChoices || sweep.Id == chosen);
        models.AddRange((await LabelAsync(http, [.. done])).Select(sweep => new ModelChoice(
            sweep.Id,
            $"{sweep.Name}, {sweep.Status.Submitted.UtcDateTime:yyyy-MM-dd} ({sweep.Id})",
            $"{SweepApi.Root}/{sweep.Id}",
            ModelFile.Name)));
        return ForecastPage.Of(models, chosen, http.Granted(), limits);
    }

    private WebPage Models(HttpContext http) => registry.Folder is { } folder
        ? ModelsPage.Of(registry.List(), folder, http.Granted())
        : ModelsPage.WithoutRegistry();

    private async Task<LabelledSweep> FindAsync(HttpContext http, string id) =>
        (await LabelAsync(http, [await sweeps.GetAsync(id, http.RequestAborted)]))[0];

    private async Task<List<LabelledSweep>> LabelAsync(HttpContext http, SweepStatus[] statuses)
    {
        var labels = await sweeps.GetLabelsAsync(statuses, http.RequestAborted);
        return [.. statuses.Select(status => new LabelledSweep(status, labels.GetValueOrDefault(status.Id)))];
    }
}
