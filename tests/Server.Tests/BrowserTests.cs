using GridCV.Report.Tests;
namespace GridCV.Server.Tests;

/// <summary>The pages, in a real browser.</summary>
public sealed class BrowserTests(SharedServer server, Chromium chromium) : IClassFixture<Chromium>
{
    private const string Link = $"/login?token={Caller.Token}";

    [Fact]
    public async Task The_plants_files_become_a_dated_fleet_page()
    {
        var plant = Needs.PublicData("plant");
        await using var own = await LocalServer.StartAsync();
        await using var user = await User.OpenAsync(chromium, own.Owner, Link);
        await user.LookAsync("sweeps-empty");

        await user.ActivateByKeyboardAsync(".empty a");
        await user.SeeAsync("#new-sweep");
        await user.LookAsync("new-empty");
        await user.DropAsync(plant);
        await user.SeeAsync("#inspection .tile", "runs of 20 machines");
        await user.SeeAsync(".command", "--failures PdM_failures.csv");
        Assert.Equal(
            ["attributes", "data", "failures", "replacements"],
            await user.Tab.Evaluate<string[]>(
                "Array.from(document.querySelectorAll('.files select'), s => s.value).sort()"));
        await user.LookAsync("new-plant");

        foreach (var (option, value) in new[]
        {
            ("p1", "2"),
            ("p3", "1"),
            ("alphas", "1"),
            ("folds", "2"),
            ("heads", "landmark"),
        })
        {
            await user.SetAsync(option, value);
        }

        await user.ClickAsync("#start");
        await user.SeeAsync(".badge", "done");
        await user.LookAsync("sweep-plant");
        await user.ActivateByKeyboardAsync(".actions .primary");
        await user.SeeAsync("#forecast");
        await user.LookAsync("forecast-empty");
        await user.DropAsync(Directory.GetFiles(plant));
        await user.SeeAsync("#fleet h1");
        await user.LookAsync("forecast-plant");

        Assert.Matches(@"\d{1,2} (Apr|May)", (await user.Tab.Texts("#fleet"))[0]);
        ExpectNoComplaints(user, own.Owner);
    }

    [Fact]
    public async Task A_sweep_is_watched_cancelled_resumed_compared_and_deleted()
    {
        await using var own = await LocalServer.StartAsync();
        await own.Owner.SweepAsync(server.Folder.Fleet());
        var done = await own.Owner.SweepAsync(server.Folder.Fleet(Forms.Small + """, "degree": 2"""));
        var id = await own.Owner.SubmitAsync(server.Folder.Fleet(Forms.Endless));
        await using var user = await User.OpenAsync(chromium, own.Owner, Link);
        await user.LookAsync("sweeps-busy");

        await user.ClickAsync($"a[href$='{id}']");
        await user.SeeAsync("#activity td.chosen");
        await user.SeeAsync("#activity .bars", "This server");
        await user.LookAsync("sweep-running");
        await user.ActivateByKeyboardAsync("[data-send$=cancel]");
        await user.SeeAsync(".badge", "cancelled");
        await user.LookAsync("sweep-cancelled");
        await user.ClickAsync("[data-send$=resume]");
        await user.SeeAsync(".badge", "running");

        // The page follows a change that is made elsewhere.
        await own.Owner.SendAsync($"POST /api/v1/sweeps/{id}/cancel");
        await user.SeeAsync(".badge", "cancelled");
        await user.AgreeAsync();
        await user.ClickAsync(".danger");
        await user.ClickAsync(".sweeps li:nth-child(1) input");
        Assert.Equal(2, (await user.Tab.Texts(".sweeps li")).Length);
        await user.ClickAsync(".sweeps li:nth-child(2) input");
        await user.ClickAsync("[form=compare]");
        await user.SeeAsync("th", "Option degree");
        await user.LookAsync("compare");

        await user.GoAsync($"/sweeps/{done}");
        await user.LookAsync("sweep-done");
        await user.ClickAsync(".actions a[href$='report.html']");
        await Eventually.TrueAsync(() => user.Tab.Evaluate<bool>("!!document.querySelector('#candidates th button')"));
        ExpectNoComplaints(user, own.Owner);
    }

    [Fact]
    public async Task A_refusal_is_corrected_and_a_users_text_stays_text()
    {
        const string Name = "<img src=x> & 'co'.csv";
        await using var own = await LocalServer.StartAsync();
        await using var user = await User.OpenAsync(chromium, own.Owner, Link);
        await user.GoAsync("/new");
        await user.DropAsync(server.Folder["fleet.npy"], server.Folder["fleet-lives.csv"]);
        await user.SeeAsync("#inspection .image");
        await user.SeeAsync(".notices li", "different units");
        await user.LookAsync("new-images");

        await user.SetAsync("crop", "1-99,1-99");
        await user.SeeAsync("#reading .error a", "Crop");
        await user.LookAsync("new-refused");
        await user.SetAsync("crop", "1-5,1-5");
        await user.SeeAsync("#inspection .tile", "5 × 5");
        await user.SeeAsync(".command", "gridcv sweep fleet.npy --lives fleet-lives.csv --crop 1-5,1-5 --out results");

        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows allows no such file name.");
        var rows = from asset in Enumerable.Range(1, 12)
                   from hour in Enumerable.Range(1, 8 + asset)
                   select $"<i>{asset},{hour},{(hour * hour / (8.0 + asset)) + (asset * hour % 3):F2}";
        File.WriteAllLines(own.Folder[Name], ["asset,time,<i>heat", .. rows]);
        await user.GoAsync("/new");
        await user.DropAsync(own.Folder[Name]);
        await user.SeeAsync("#inspection .caution", "needs to know when");
        await user.ClickAsync("#last-frame");
        await user.SeeAsync("[data-has-lives=true]");
        await user.SeeAsync("#inspection td", "<i>12");
        await user.SetAsync("folds", "3");
        await user.SetAsync("heads", "landmark");
        await user.ClickAsync("#start");
        await user.SeeAsync("h1", Name);
        await user.SeeAsync(".command", "'<img src=x> & '\\''co'\\''.csv' --lives last-frame");
        Assert.Empty(await user.Tab.Texts("main img"));

        // The browser logs the one refusal.
        Assert.Contains("400", Assert.Single(user.Tab.Complaints));
    }

    [Fact]
    public async Task The_read_token_signs_in_and_forecasts_and_the_other_rolls_back()
    {
        using var folder = new TempFolder();
        folder.CopyFrom(server.Folder["registry"], "registry");
        await using var own = await LocalServer.StartAsync(registry: folder["registry"]);
        await own.Owner.SendAsync("POST /api/v1/models/2/promote");
        await using var user = await User.OpenAsync(chromium, own.Owner, "/models");
        await user.LookAsync("sign-in");

        await SignInAsync("wrong");
        await user.SeeAsync("#sign-in .error", "not one of this server's");
        await SignInAsync(Caller.ReadToken);
        await user.SeeAsync(".current", "Version 2");
        Assert.Empty(await user.Tab.Texts("main [data-send]"));
        await user.GoAsync("/forecast");
        await user.DropAsync(server.Folder["today.npy"]);
        await user.SeeAsync("#fleet th button");
        await user.LookAsync("forecast-images");

        // The costs turn the forecast into a work list, which follows them.
        await user.SetAsync("visit-every", "20");
        await user.SetAsync("replacement-cost", "1000");
        await user.SetAsync("failure-cost", "50000");
        await user.SeeAsync("#fleet #now td");
        await user.SeeAsync(".command", "gridcv plan");
        await user.LookAsync("plan");
        await user.SetAsync("failure-cost", "1001");
        await user.SeeAsync("#fleet h1", "Replace nothing");
        await user.SetAsync("failure-cost", "900");
        await user.SeeAsync("#forecasting .error", "could never pay");

        await user.ClickAsync(".session button");
        await SignInAsync(Caller.Token);
        await user.ClickAsync("a[href='/models']");
        await user.SeeAsync(".versions");
        await user.LookAsync("models");
        await user.AgreeAsync();
        await user.ActivateByKeyboardAsync("[data-send$=promote]");
        await user.SeeAsync(".current", "Version 1");

        async Task SignInAsync(string token)
        {
            await user.SeeAsync("#sign-in");
            await user.Tab.Evaluate<bool>(
                "(field => !field.focus() && !field.select())(document.getElementById('token'))");
            await user.Tab.Type(token);
            await user.PressAsync("Enter");
        }
    }

    [Fact]
    public async Task A_page_with_nothing_to_show_says_why()
    {
        await using var own = await LocalServer.StartAsync();
        await using var user = await User.OpenAsync(chromium, own.Owner, Link);

        // These values are finite, so they are read, but their squares are not.
        var rows = from asset in Enumerable.Range(1, 12)
                   from time in Enumerable.Range(1, asset + 2)
                   select $"{asset},{time},{asset * time}e200,{asset + time}e200";
        File.WriteAllLines(own.Folder["huge.csv"], ["asset,time,a,b", .. rows]);
        var failed = await own.Owner.SubmitAsync(own.Folder.Form(
            "data=@huge.csv",
            """options={"lives": "last-frame", "protocol": "paper", "p1": 1, "p3": 1, "folds": 3}"""));
        Assert.Equal("failed", (string?)(await own.Owner.WatchAsync(failed))[^1]["state"]);
        (string Path, string Name, string Text)[] pages =
        [
            ("/forecast", "forecast-no-model", "no model"),
            ("/models", "models-none", "no registry"),
            ("/sweeps/nonsense", "not-found", "no sweep"),
            ($"/sweeps/{failed}", "sweep-failed", "gave no model"),
            ("/", "sweeps-failed", "failed"),
        ];

        foreach (var page in pages)
        {
            await user.GoAsync(page.Path);
            await user.SeeAsync("main", page.Text);
            await user.LookAsync(page.Name);
        }
    }

    private static void ExpectNoComplaints(User user, Caller own)
    {
        Assert.Empty(user.Tab.Complaints);
        Assert.All(user.Tab.Requests, address => Assert.StartsWith(own.Address.AbsoluteUri, address));
    }
}
