using System.Text;
using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Server.Http;
using GridCV.Server.Security;
using GridCV.Server.Services;
using GridCV.Server.Uploads;
using GridCV.Workflows;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>The routes that apply a sweep's model, or the registry's, to uploaded data.</summary>
internal sealed class ForecastApi(RegistryService registry, SweepService sweeps, UploadReceiver uploads)
{
    public const string VersionHeader = "X-Model-Version";
    public const string RecordHeader = "X-Forecast-Record";

    /// <summary>How long records are kept, and who is alerted, is for the operator's own command to say.</summary>
    private static readonly RecordOptions KeepAll = new() { KeepDays = RecordOptions.MaxDays };

    private delegate Task<Answer> Use(Model model, Upload upload, CancellationToken cancellationToken);

    public IEnumerable<Route> Routes =>
    [
        .. RoutesOf(UploadForm.Predict, PredictAsync),
        .. RoutesOf(UploadForm.Plan, PlanAsync),
        .. RoutesOf(UploadForm.Evaluate, EvaluateAsync),
    ];

    private static async Task<Answer> PredictAsync(Model model, Upload upload, CancellationToken cancellationToken)
    {
        var options = PredictOptions.Table.Read(upload.Values);
        var forecast = await Workflow.PredictAsync(model, upload.Data, options, upload, cancellationToken);
        return new(forecast.ToJson, HtmlReport.Of(forecast), forecast.WriteCsv)
        {
            Record = (folder, version) => Workflow.RecordAsync(folder, version, forecast, KeepAll, cancellationToken),
        };
    }

    private static async Task<Answer> PlanAsync(Model model, Upload upload, CancellationToken cancellationToken)
    {
        var options = PlanOptions.Read(upload.Values);
        var plan = await Workflow.PlanAsync(model, upload.Data, options, upload, cancellationToken);
        return new(plan.ToJson, HtmlReport.Of(plan), plan.WriteCsv)
        {
            Record = (folder, version) => Workflow.RecordPlanAsync(folder, version, plan, KeepAll, cancellationToken),
        };
    }

    private static async Task<Answer> EvaluateAsync(Model model, Upload upload, CancellationToken cancellationToken)
    {
        var options = EvaluateOptions.Read(upload.Values);
        var result = await Workflow.EvaluateAsync(model, upload.Data, options, upload, cancellationToken);
        return new(result.ToJson, HtmlReport.Of(result), WriteCsv: null);
    }

    private static bool AsksToRecord(HttpContext http, bool isPossible)
    {
        var asks = http.QueryFlag("record");
        AccessGuard.Require(http, asks ? Access.Write : Access.Read);
        return asks && !isPossible
            ? throw new InputException("Only a forecast or a plan from the registry's current model can be recorded.")
            : asks;
    }

    private static async Task<byte[]> BodyOf(Answer answer, Upload upload, string type, HttpContext http)
    {
        if (type == HttpExtensions.Csv)
        {
            using var bytes = new MemoryStream();
            answer.WriteCsv!(bytes);
            return bytes.ToArray();
        }

        if (type == HttpExtensions.HtmlType)
        {
            return Encoding.UTF8.GetBytes(await answer.Report.RenderAsync(http.RequestAborted));
        }

        var json = answer.ToJson();
        json["readingNotices"] = JsonOutput.List(upload.Notices, notice => notice);
        if (http.QueryFlag("report"))
        {
            json["report"] = await answer.Report.RenderAsync(http.RequestAborted);
        }

        return Encoding.UTF8.GetBytes(JsonOutput.Text(json) + "\n");
    }

    private IEnumerable<Route> RoutesOf(UploadForm form, Use use) =>
    [
        Route.Post($"{SweepApi.Root}/{{id}}/{form.Command}", Access.Read, async http =>
        {
            var sweep = await sweeps.GetResultAsync(http.RouteValue("id"), http.RequestAborted);
            _ = AsksToRecord(http, isPossible: false);
            await AnswerAsync(http, sweep.Model, form, use);
        }),
        Route.Post($"{ModelApi.Root}/current/{form.Command}", Access.Read, async http =>
        {
            var records = AsksToRecord(http, isPossible: form != UploadForm.Evaluate);
            var (version, model) = await registry.GetCurrentAsync(http.RequestAborted);
            http.Response.Headers[VersionHeader] = $"{version}";
            await AnswerAsync(http, model, form, records ? Recording(use, version, http.Response) : use);
        }),
    ];

    private Use Recording(Use use, int version, HttpResponse response) => async (model, upload, cancellationToken) =>
    {
        var answer = await use(model, upload, cancellationToken);
        await registry.ChangeAsync(async folder =>
            response.Headers[RecordHeader] = $"{(await answer.Record!(folder, version)).Number}");
        return answer;
    };

    private async Task AnswerAsync(HttpContext http, Model model, UploadForm form, Use use)
    {
        var type = form == UploadForm.Evaluate
            ? http.PreferredType(HttpExtensions.Json, HttpExtensions.HtmlType)
            : http.PreferredType(HttpExtensions.Json, HttpExtensions.Csv, HttpExtensions.HtmlType);
        var body = await uploads.ReceiveAsync(http, form, async upload =>
            await BodyOf(await use(model, upload, http.RequestAborted), upload, type, http));
        if (type == HttpExtensions.HtmlType)
        {
            SecurityHeaders.AllowReport(http.Response);
        }

        await http.SendAsync(body, type);
    }

    /// <summary>A result in the forms that a caller may ask for. An evaluation has no table.</summary>
    private sealed record Answer(Func<JsonObject> ToJson, HtmlReport Report, Action<Stream>? WriteCsv)
    {
        /// <summary>Is given the registry's folder and the model's version.</summary>
        public Func<string, int, Task<RecordResult>>? Record { get; init; }
    }
}
