using System.Globalization;
using System.Reflection;
using System.Text.Json.Nodes;
using GridCV.Workflows.Options;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using NSwag.CodeGeneration.CSharp;

namespace GridCV.Server.Tests;

/// <summary>The OpenAPI document describes the real replies, and a client that is generated from it works.</summary>
public sealed class OpenApiTests(SharedServer server)
{
    private const string Costs = """ "failure-cost": 50000, "replacement-cost": 1000, "visit-every": 2 """;

    /// <summary>A user's program. It gives no optional file, and only some of the options.</summary>
    private const string Program = """
        public static class Program
        {
            public static async System.Threading.Tasks.Task<string> Run(System.Net.Http.HttpClient http, string folder)
            {
                FileParameter Open(string name) => new(System.IO.File.OpenRead($"{folder}/{name}"), name);
                var client = new Client(http) { BaseUrl = http.BaseAddress.AbsoluteUri };
                var inspection = await client.InspectAsync(Open("fleet.npy"), null, null, null, null, null);
                var options = new SweepOptions
                {
                    FrameInterval = 10, P1 = "1-2", P2 = "1-2", P3 = 1, Alphas = new[] { 0.5, 1 }, RefineRounds = 0,
                    Folds = 3, Heads = "landmark",
                };
                var sweep = await client.SubmitSweepAsync(
                    Open("fleet.npy"), Open("fleet-lives.csv"), null, null, null, options);
                var status = await client.GetSweepAsync(sweep.Id);
                var forecast = await client.PredictFromSweepAsync(
                    true, sweep.Id, Open("today.npy"), null, null, null, new() { Within = new[] { 30 } });
                var plan = await client.PlanFromCurrentAsync(
                    null, null, Open("today.npy"), null, null, null, new() { FailureCost = 50, ReplacementCost = 1 });
                var evaluation = await client.EvaluateCurrentAsync(
                    null, Open("today.npy"), Open("today-lives.csv"), null, null, null, null);
                using var file = await client.GetSweepFileAsync(sweep.Id, "cv_results.csv");
                var models = await client.ListModelsAsync();
                var refusal = "";
                try
                {
                    await client.GetSweepAsync("0123456789abcdef");
                }
                catch (ApiException<Problem> fault)
                {
                    refusal = fault.Result.Title;
                }

                var risk = System.Linq.Enumerable.First(forecast.Predictions).AdditionalProperties;
                return string.Join(
                    ", ", inspection.Assets, sweep.Id, status.State, forecast.Predictions.Count, forecast.Report[..9],
                    risk.ContainsKey("fail_within_30"), plan.Assets.Count, evaluation.Assets, file.StatusCode,
                    models.Versions.Count, refusal);
            }
        }
        """;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_document_is_valid_and_has_every_option()
    {
        var read = Microsoft.OpenApi.OpenApiDocument.Parse((await DocumentAsync()).ToJsonString(), "json");

        Assert.Empty(read.Diagnostic!.Errors);
        Assert.Empty(read.Diagnostic.Warnings);
        var form = read.Document!.Paths["/api/v1/sweeps"].Operations![HttpMethod.Post].RequestBody!
            .Content!["multipart/form-data"].Schema!.Properties!;
        Assert.Equal(
            ReadOptionTable.All.Concat(SweepOptionTable.All).Select(option => option.Key.Name).Order(),
            form["options"].Properties!.Keys.Concat(form.Keys.Except(["data", "lives", "options"])).Order());
    }

    [Fact]
    public async Task Real_replies_fit_their_schemas_and_have_no_undocumented_field()
    {
        var document = await NSwag.OpenApiDocument.FromJsonAsync(Closed(await DocumentAsync()).ToJsonString(), Cancel);
        using var copy = new TempFolder();
        copy.CopyFrom(server.Folder["registry"], "registry");
        await using var own = await LocalServer.StartAsync(registry: copy["registry"]);
        WritePlant(own.Folder);
        var faults = new SortedSet<string>(StringComparer.Ordinal);
        var id = "";
        async Task<JsonNode> CallAsync(string operationId, HttpContent? form = null)
        {
            var route = document.Operations.Single(route => route.Operation.OperationId == operationId);
            var path = route.Path.Replace("{id}", id).Replace("{version}", "3").Replace("{name}", "m1");
            var answer = await own.Owner.SendAsync($"{route.Method.ToUpperInvariant()} {path}?report=True", form);
            Assert.True(route.Operation.ActualResponses.TryGetValue($"{answer.Status}", out var response), answer.Text);
            faults.UnionWith(response.Content["application/json"].Schema.ActualSchema.Validate(answer.Text)
                .Select(fault => $"{operationId}: {fault}"));
            return answer.Json;
        }

        HttpContent Plant(string options) => own.Folder.Form(
            "data=@readings.csv", "failures=@failures.csv", $"options={{{options}}}");
        HttpContent Today(string options, params string[] more) =>
            server.Folder.Form(["data=@today.npy", $"options={{{options}}}", .. more]);

        // The plant has dates, runs and modes, and the images have none.
        Assert.NotEmpty((await CallAsync("inspect", Plant("")))["runs"]!.AsArray());
        await CallAsync("inspect", Today(""));
        id = (string)(await CallAsync("submitSweep", Plant($""" {Forms.Small}, "mode-column": "part" """)))["id"]!;
        await own.Owner.WatchAsync(id);
        var forecast = await CallAsync("predictFromSweep", Plant(""" "within": 5, "quantiles": 0.1 """));
        var plan = await CallAsync("planFromSweep", Plant(Costs));
        var evaluation = await CallAsync("evaluateSweep", Plant($""" {Costs}, "within": 5, "cap": 9 """));
        await CallAsync("predictFromCurrent", Today(""" "history": true """));
        await CallAsync("planFromCurrent", Today($""" {Costs}, "history": true """));
        await CallAsync("evaluateCurrent", Today(""" "every": 20 """, "lives=@today-lives.csv"));
        foreach (var operationId in new[] { "getSweep", "listSweeps", "cancelSweep", "resumeSweep", "listModels" })
        {
            await CallAsync(operationId);
        }

        await CallAsync("registerSweep");
        await CallAsync("pinModel");
        (await own.Owner.SendAsync("POST /api/v1/models/current/predict?record=true", Plant(""))).Expect(200);
        (await own.Owner.SendAsync("POST /api/v1/models/current/plan?record=true", Plant(Costs))).Expect(200);
        await CallAsync("getFleet");
        Assert.Equal(2, (await CallAsync("getAssetHistory"))["predictions"]!.AsArray().Count);

        Assert.True(faults.Count == 0, $"openapi.json does not describe these:\n{string.Join('\n', faults)}");
        Assert.StartsWith("2024-", (string?)forecast["predictions"]![0]!["life_date"]);
        Assert.All([forecast, plan, evaluation], reply => Assert.StartsWith("<!DOCTYPE", (string?)reply["report"]));

        // The check does reach into lists and optional parts.
        forecast["predictions"]![0]!["unknown"] = 1;
        evaluation["policy"]!["unknown"] = 1;
        Assert.NotEmpty(document.Definitions["Forecast"].Validate(forecast.ToJsonString()));
        Assert.NotEmpty(document.Definitions["Evaluation"].Validate(evaluation.ToJsonString()));
    }

    [Fact]
    public async Task NSwags_client_compiles_and_calls_the_server()
    {
        var document = await NSwag.OpenApiDocument.FromJsonAsync((await DocumentAsync()).ToJsonString(), Cancel);
        var client = new CSharpClientGenerator(document, new()).GenerateFile();
        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.')[0] is "System" or "Newtonsoft");
        using var image = new MemoryStream();

        var result = CSharpCompilation.Create(
            "Generated",
            new[] { client, "using MyNamespace;\n" + Program }.Select(text => CSharpSyntaxTree.ParseText(text)),
            libraries.Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary)).Emit(image, cancellationToken: Cancel);

        Assert.True(
            result.Success,
            string.Join('\n', result.Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)));
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.BaseAddress = server.Owner.Address;
        http.DefaultRequestHeaders.Authorization = new("Bearer", Caller.Token);
        var run = Assembly.Load(image.ToArray()).GetType("Program")!.GetMethod("Run")!;
        Assert.Equal(
            $"30, {server.SweepId}, Done, 6, <!DOCTYPE, True, 6, 6, 200, 2, Not Found",
            await (Task<string>)run.Invoke(null, [http, server.Folder.Root])!);
    }

    /// <summary>Makes each object's schema refuse the fields that it does not list.</summary>
    private static JsonNode Closed(JsonNode node)
    {
        if (node is JsonObject schema && schema.ContainsKey("properties"))
        {
            schema["additionalProperties"] = false;
        }

        var children = node as JsonArray ?? (node as JsonObject)?.Select(field => field.Value) ?? [];
        children.OfType<JsonNode>().ToList().ForEach(child => Closed(child));
        return node;
    }

    /// <summary>Twelve machines that each wear out twice, and are then in service.</summary>
    private static void WritePlant(TempFolder folder)
    {
        var random = new Random(0);
        List<string> readings = ["machine,date,heat,noise"];
        List<string> failures = ["machine,date,part"];
        foreach (var machine in Enumerable.Range(1, 12))
        {
            var life = 22 + random.Next(8);
            var age = 0;
            foreach (var day in Enumerable.Range(0, 66).Select(days => new DateOnly(2024, 1, 1).AddDays(days)))
            {
                age++;
                readings.Add(string.Create(
                    CultureInfo.InvariantCulture,
                    $"m{machine},{day:O},{(9.0 * age / life) + random.NextDouble():F2},{random.NextDouble():F2}"));
                if (age == life)
                {
                    failures.Add($"m{machine},{day:O},{(life % 2 == 0 ? "seal" : "bearing")}");
                    life = 22 + random.Next(8);
                    age = 0;
                }
            }
        }

        File.WriteAllLines(folder["readings.csv"], readings);
        File.WriteAllLines(folder["failures.csv"], failures);
    }

    private async Task<JsonNode> DocumentAsync() => (await server.Stranger.GetAsync("/openapi/v1.json")).Json;
}
