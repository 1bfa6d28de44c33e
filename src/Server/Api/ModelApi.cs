using System.Text;
using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Server.Http;
using GridCV.Server.Security;
using GridCV.Server.Services;
using GridCV.Server.Uploads;
using GridCV.Workflows;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>The routes that forecast, and that list and promote a registry's versions.</summary>
internal sealed class ModelApi(RegistryService registry, SweepService sweeps, UploadReceiver uploads)
{
    public const string Root = "/api/v1/models";
    public const string VersionHeader = "X-Model-Version";

    public IEnumerable<Route> Routes =>
    [
        Route.Post(SweepApi.Root + "/{id}/predict", Access.Read, PredictFromSweepAsync),
        Route.Post(Root + "/current/predict", Access.Read, PredictFromCurrentAsync),
        Route.Get(Root, Access.Read, ListAsync),
        Route.Get(Root + "/{version}/files/{name}", Access.Read, SendFileAsync),
        Route.Post(Root + "/{version}/promote", Access.Write, PromoteAsync),
    ];

    private async Task PredictFromSweepAsync(HttpContext http) =>
        await PredictAsync(http, (await sweeps.GetResultAsync(http.RouteValue("id"), http.RequestAborted)).Model);

    private async Task PredictFromCurrentAsync(HttpContext http)
    {
        var (version, model) = await registry.GetCurrentAsync(http.RequestAborted);
        http.Response.Headers[VersionHeader] = $"{version}";
        await PredictAsync(http, model);
    }

    private async Task PredictAsync(HttpContext http, Model model)
    {
        var type = http.PreferredType(HttpExtensions.Json, HttpExtensions.Csv, HttpExtensions.HtmlType);
        var withReport = http.Request.Query["report"] == "true";
        var cancellationToken = http.RequestAborted;
        var body = await uploads.ReceiveAsync(http, UploadForm.Predict, async upload =>
        {
            var options = PredictOptions.Table.Read(upload.Values);
            var forecast = await Workflow.PredictAsync(model, upload.Data, options, upload, cancellationToken);
            if (type == HttpExtensions.Csv)
            {
                return ToCsv(forecast);
            }

            var report = withReport || type == HttpExtensions.HtmlType
                ? await HtmlReport.Of(forecast).RenderAsync(cancellationToken)
                : null;
            return Encoding.UTF8.GetBytes(type == HttpExtensions.Json ? ToJson(forecast, upload, report) : report!);
        });
        if (type == HttpExtensions.HtmlType)
        {
            SecurityHeaders.AllowReport(http.Response);
        }

        await http.SendAsync(body, type);
    }

    private static byte[] ToCsv(FleetForecast forecast)
    {
        using var bytes = new MemoryStream();
        forecast.WriteCsv(bytes);
        return bytes.ToArray();
    }

    private static string ToJson(FleetForecast forecast, Upload upload, string? report)
    {
        var json = forecast.ToJson();
        json["readingNotices"] = JsonOutput.List(upload.Notices, notice => notice);
        if (report is not null)
        {
            json["report"] = report;
        }

        return JsonOutput.Text(json) + "\n";
    }

    private Task ListAsync(HttpContext http) => http.SendJsonAsync(registry.List().ToJson());

    private Task SendFileAsync(HttpContext http) =>
        ResultFileResponse.SendAsync(http, registry.Find(http.RouteValue("version")).Folder, http.RouteValue("name"));

    private async Task PromoteAsync(HttpContext http)
    {
        await registry.PromoteAsync(registry.Find(http.RouteValue("version")), http.RequestAborted);
        await ListAsync(http);
    }
}
