using GridCV.Workflows;

namespace GridCV.Server.Tests;

/// <summary>The registry's current model is served, whoever changes it.</summary>
public sealed class RegistryTests(SharedServer server)
{
    private const string Predict = "POST /api/v1/models/current/predict";

    [Fact]
    public async Task A_promotion_takes_effect_at_once_and_no_request_fails_during_it()
    {
        string[] tables =
            [
                .. Enumerable.Range(1, 2)
                    .Select(n => server.Folder.Succeed($"predict registry/versions/{n} today.npy").Output),
            ];
        Assert.NotEqual(tables[0], tables[1]);
        var promoting = PromoteInTurnAsync();

        await Task.WhenAll(Enumerable.Range(0, 3).Select(async _ =>
        {
            while (!promoting.IsCompleted)
            {
                await VersionServedAsync();
            }
        }));
        await promoting;

        async Task PromoteInTurnAsync()
        {
            foreach (var turn in Enumerable.Range(0, 12))
            {
                // Some come through the API, and some from another process, as the nightly retraining's do.
                var version = 1 + (turn % 2);
                await (turn % 3 == 0
                    ? Workflow.PromoteAsync(server.Folder["registry"], version, TestContext.Current.CancellationToken)
                    : server.Owner.SendAsync($"POST /api/v1/models/{version}/promote"));
                Assert.Equal(version, await VersionServedAsync());
            }
        }

        async Task<int> VersionServedAsync()
        {
            var answer =
                await server.Reader.SendAsync(Predict, server.Folder.Form("data=@today.npy"), "Accept: text/csv");
            var version = Array.IndexOf(tables, answer.Expect(200).Text) + 1;
            Assert.Equal($"{version}", answer.Header("X-Model-Version"));
            return version;
        }
    }

    [Fact]
    public async Task The_versions_are_those_of_the_command_line() => Assert.Equal(
        server.Folder.Succeed("models --registry registry --json").Json()["versions"]!.ToJsonString(),
        (await server.Reader.GetAsync("/api/v1/models")).Json["versions"]!.ToJsonString());

    [Fact]
    public async Task Only_the_full_token_registers_pins_and_records()
    {
        using var folder = new TempFolder();
        await using var own = await LocalServer.StartAsync(registry: folder["registry"]);
        var reader = own.Owner with { Bearer = Caller.ReadToken };
        var register = $"POST /api/v1/sweeps/{await own.Owner.SweepAsync(server.Folder.Fleet())}/register";
        Task<Answer> RecordAsync(Caller caller, string request = Predict) =>
            caller.SendAsync($"{request}?record=true", server.Folder.Form("data=@today.npy"));

        (await reader.SendAsync(register)).Refused(403);
        Assert.False(Directory.Exists(folder["registry"]));
        Assert.Equal("1", (await own.Owner.SendAsync(register)).Expect(200).Header("X-Model-Version"));
        Assert.Single((await own.Owner.SendAsync(register)).Json["versions"]!.AsArray());
        Assert.Equal(
            server.Folder.Succeed("predict run today.npy").Output,
            server.Folder.Succeed($"predict {folder["registry"]} today.npy").Output);

        (await reader.SendAsync("POST /api/v1/models/1/pin")).Refused(403);
        Assert.Equal(1, (int?)(await own.Owner.SendAsync("POST /api/v1/models/1/pin")).Json["pinned"]);
        Assert.Contains("current, pinned", (await reader.GetAsync("/models")).Text);
        Assert.Null((await own.Owner.SendAsync("POST /api/v1/models/unpin")).Expect(200).Json["pinned"]);

        (await RecordAsync(reader)).Refused(403);
        (await RecordAsync(own.Owner, register.Replace("register", "predict"))).Refused(400, "current model");
        (await reader.SendAsync("GET /api/v1/fleet")).Refused(404);
        var forecast = (await RecordAsync(own.Owner)).Expect(200).Json["predictions"]!.AsArray();
        Assert.Equal("1", (await RecordAsync(own.Owner)).Header("X-Forecast-Record"));
        var fleet = (await reader.GetAsync("/api/v1/fleet")).Json["predictions"]!.AsArray();
        Assert.Equal(forecast.Count, fleet.Count);
        Assert.All(forecast, row => Assert.Equal(
            (double)row!["life"]!,
            (double)fleet.Single(kept => $"{kept!["asset"]}" == $"{row["asset"]}")!["life"]!,
            tolerance: 0.01 * (double)row["life"]!));
        Assert.Contains("By urgency", (await reader.GetAsync("/")).Text);
        Assert.Contains("gridcv_forecast_age_seconds", (await reader.GetAsync("/metrics")).Text);
    }

    [Fact]
    public async Task A_registry_may_be_empty_at_first_and_a_damaged_one_is_not_the_callers_fault()
    {
        using var folder = new TempFolder();
        await using var own = await LocalServer.StartAsync(registry: folder["registry"]);

        Assert.Empty((await own.Owner.GetAsync("/api/v1/models")).Json["versions"]!.AsArray());
        (await own.Owner.SendAsync(Predict, server.Folder.Form("data=@today.npy"))).Refused(404, "no current model");

        Directory.CreateDirectory(folder["registry"]);
        File.WriteAllText(folder["registry/current.json"], "{");
        (await own.Owner.SendAsync(Predict, server.Folder.Form("data=@today.npy"))).Refused(503, "current.json");
    }
}
