using System.IO.Compression;
using System.Text.Json.Nodes;

namespace GridCV.Server.Tests;

/// <summary>The API gives what the command line gives.</summary>
public sealed class ApiTests(SharedServer server)
{
    private TempFolder Folder => server.Folder;

    private string Sweep => $"/api/v1/sweeps/{server.SweepId}";

    [Theory]
    [InlineData("cv_results.csv")]
    [InlineData("model.gridcv")]
    [InlineData("result.json")]
    [InlineData("report.html")]
    public async Task A_file_has_the_bytes_of_the_command_line(string name) => Assert.Equal(
        File.ReadAllBytes(Folder[$"run/{name}"]), (await server.Reader.GetAsync($"{Sweep}/files/{name}")).Bytes);

    [Fact]
    public async Task A_forecast_is_the_command_lines_table_or_its_json_or_its_report()
    {
        var expected = Folder.Succeed("predict run today.npy --within 30 --quantiles 0.1 --report fleet.html").Output;
        Task<Answer> Predict(string accept) => server.Reader.SendAsync(
            $"POST {Sweep}/predict",
            Folder.Form("""options={"within": [30], "quantiles": 0.1}""", "data=@today.npy"),
            $"Accept: {accept}");

        Assert.Equal(expected, (await Predict("text/csv")).Expect(200).Text);
        Assert.Equal(File.ReadAllText(Folder["fleet.html"]), (await Predict("text/csv;q=0.5, text/html")).Text);
        var rows = (await Predict("*/*")).Json["predictions"]!.AsArray();
        var lines = expected.TrimEnd().Split('\n');
        Assert.Equal(lines.Length - 1, rows.Count);
        Assert.Equal(lines[0].TrimEnd().Split(',').Order(), rows[0]!.AsObject().Select(field => field.Key).Order());
    }

    [Fact]
    public async Task An_inspection_and_a_refusal_are_those_of_the_command_line()
    {
        var form = Folder.Form("data=@fleet.npy", "lives=@fleet-lives.csv", """options={"frameInterval": 10}""");
        var inspection = await server.Owner.SendAsync("POST /api/v1/inspect", form);
        Assert.Equal(Folder.Succeed($"inspect {SmallFleet.Data} --json").Output, inspection.Expect(200).Text);

        var refusal = await server.Owner.SendAsync(
            "POST /api/v1/inspect", Folder.Form("data=@fleet.npy", "lives=@today-lives.csv"));
        var expected = Folder.Run("inspect fleet.npy --lives today-lives.csv").Error;
        Assert.Equal(expected.Trim(), "error: " + refusal.Refused(400).ReplaceLineEndings("\n  "));
    }

    [Fact]
    public async Task Two_fields_may_have_files_of_one_name()
    {
        var form = new MultipartFormDataContent
        {
            { new ByteArrayContent(File.ReadAllBytes(Folder["fleet.npy"])), "data", "file" },
            { new ByteArrayContent(File.ReadAllBytes(Folder["fleet-lives.csv"])), "lives", "file" },
            { new StringContent(Forms.Options(Forms.Small)), "options" },
        };
        await using var own = await LocalServer.StartAsync();

        Assert.Equal(server.SweepId, await own.Owner.SubmitAsync(form));
    }

    [Fact]
    public async Task The_same_upload_gives_the_id_of_the_command_line()
    {
        var answer = (await server.Owner.SendAsync("POST /api/v1/sweeps", Folder.Fleet())).Expect(202);

        Assert.Equal((string?)Folder.Json("run/result.json")["id"], (string?)answer.Json["id"]);
        Assert.Equal(Sweep, answer.Header("Location"));
    }

    [Fact]
    public async Task A_folder_is_read_under_the_names_of_its_files()
    {
        string[] pumps = ["pumps/pümp 1.csv", "pumps/pümp 2.csv"];
        var parts = pumps.Select(name => Forms.Part(name, "hour,heat\n1,5\n2,6\n4,9"));
        var lives = "--b\nContent-Disposition: form-data; name=\"lives\"\n\nlast-frame\n--b--";

        var answer = await server.Owner.SendAsync("POST /inspection", Forms.Raw(string.Concat(parts) + lives));

        var page = System.Net.WebUtility.HtmlDecode(answer.Expect(200).Text);
        Assert.Contains("pümp 1, pümp 2", page);
        Assert.Contains("data-has-lives='true'", page);
        Assert.DoesNotContain(Folder.Root, page);
    }

    [Fact]
    public async Task A_zipped_folder_and_a_log_are_read_as_on_the_command_line()
    {
        using var own = new TempFolder();
        Directory.CreateDirectory(own["pumps"]);
        foreach (var pump in new[] { "a", "b" })
        {
            var rows = Enumerable.Range(1, 9).Select(day => $"2024-03-0{day},{day * pump[0] % 7}.5");
            File.WriteAllLines(own[$"pumps/{pump}.csv"], ["date,heat", .. rows]);
        }

        ZipFile.CreateFromDirectory(own["pumps"], own["pumps.zip"]);
        File.WriteAllLines(own["log.csv"], ["machine,date", "a,2024-03-05"]);

        var answer = await server.Owner.SendAsync(
            "POST /api/v1/inspect", own.Form("data=@pumps.zip", "failures=@log.csv"));

        Assert.Equal(3, (int)answer.Expect(200).Json["assets"]!);
        Assert.Equal(own.Succeed("inspect pumps.zip --failures log.csv --json").Output, answer.Text);
    }

    [Fact]
    public async Task Sweeps_run_side_by_side_and_are_cancelled_resumed_and_deleted()
    {
        var owner = server.Owner;
        var id = await owner.SubmitAsync(Folder.Fleet(Forms.Endless));
        var route = $"/api/v1/sweeps/{id}";
        await owner.WaitForCellsAsync(id);
        (await owner.SendAsync($"GET {route}/files/result.json")).Refused(409, "Wait for it to end");
        await owner.SweepAsync(Folder.Fleet(Forms.Small + """, "seed": 7"""));

        var cancelled = (await owner.SendAsync($"POST {route}/cancel")).Expect(200).Json;
        Assert.Equal("cancelled", (string?)cancelled["state"]);
        Assert.Equal("cancelled", (string?)Assert.Single(await owner.WatchAsync(id))["state"]);
        (await owner.SendAsync($"POST {route}/predict", Folder.Form("data=@today.npy"))).Refused(409, "Resume it");

        Assert.Equal("running", (string?)(await owner.SendAsync($"POST {route}/resume")).Expect(200).Json["state"]);
        await Eventually.TrueAsync(async () => Done(await owner.StatusAsync(id)) > Done(cancelled));

        (await owner.SendAsync($"DELETE {route}")).Expect(204);
        (await owner.SendAsync($"GET {route}")).Refused(404, id);

        static int Done(JsonNode status) => (int)status["cells"]!["done"]!;
    }

    [Fact]
    public async Task The_list_is_paged()
    {
        await using var own = await LocalServer.StartAsync();
        var ids = new List<string>();
        foreach (var seed in Enumerable.Range(0, 3))
        {
            ids.Insert(0, await own.Owner.SubmitAsync(Folder.Fleet($"{Forms.Small}, \"seed\": {seed}")));
        }

        var first = await own.Owner.GetAsync("/api/v1/sweeps?limit=2");
        var second = await own.Owner.GetAsync(first.Header("Link")!.Split('<', '>')[1]);

        Assert.Equal("3", first.Header("X-Total-Count"));
        Assert.Null(second.Header("Link"));
        Assert.Equal(ids, first.Json.AsArray().Concat(second.Json.AsArray()).Select(sweep => (string)sweep!["id"]!));
        (await own.Owner.SendAsync("GET /api/v1/sweeps?limit=0")).Refused(400, "limit");
        (await own.Owner.SendAsync("GET /api/v1/models")).Refused(404, "--registry");
    }

    [Theory]
    [InlineData("GET /api/v1/sweeps/nonsense", 404, "no sweep")]
    [InlineData("GET /api/v1/sweeps/0123456789abcdef/events", 404, "no sweep")]
    [InlineData("GET /api/v1/sweeps/ID/files/store.db", 404, "cv_results.csv")]
    [InlineData("GET /api/v1/models/1/files/..%2F..%2Fcurrent.json", 404, "no file")]
    [InlineData("POST /api/v1/models/9/promote", 404, "no version")]
    [InlineData("GET /api/v2/sweeps", 404, "openapi")]
    [InlineData("PUT /api/v1/sweeps", 405, "POST")]
    public async Task What_does_not_exist_is_named(string request, int status, string phrase) =>
        (await server.Owner.SendAsync(request.Replace("ID", server.SweepId))).Refused(status, phrase);

    [Theory]
    [InlineData("True", true)]
    [InlineData("1", true)]
    [InlineData("FALSE", false)]
    [InlineData("yes", null)]
    [InlineData("", null)]
    public async Task A_switch_in_the_query_is_understood_or_refused(string value, bool? isOn)
    {
        var answer = await server.Reader.SendAsync(
            $"POST {Sweep}/predict?report={value}", Folder.Form("data=@today.npy"));

        if (isOn is null)
        {
            answer.Refused(400, "true or false");
        }
        else
        {
            Assert.Equal(isOn, answer.Expect(200).Json.AsObject().ContainsKey("report"));
        }
    }

    [Fact]
    public async Task A_plan_and_an_evaluation_are_those_of_the_command_line()
    {
        const string Flags = "--failure-cost 50 --replacement-cost 1";
        const string Options = """options={"failure-cost": 50, "replacement-cost": 1}""";

        var plan = await server.Reader.SendAsync(
            $"POST {Sweep}/plan", Folder.Form("data=@today.npy", Options), "Accept: text/csv");
        var evaluation = await server.Reader.SendAsync(
            $"POST {Sweep}/evaluate", Folder.Form("data=@today.npy", "lives=@today-lives.csv", Options));

        Assert.Equal(Folder.Succeed($"plan run today.npy {Flags}").Output, plan.Expect(200).Text);
        var fields = evaluation.Expect(200).Json.AsObject();
        fields.Remove("readingNotices");
        Assert.Equal(
            Folder.Succeed($"evaluate run today.npy --lives today-lives.csv {Flags} --json").Json().ToString(),
            fields.ToString());
    }
}
