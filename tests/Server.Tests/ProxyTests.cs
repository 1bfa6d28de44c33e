using System.Text.RegularExpressions;
using GridCV.Report.Tests;
using GridCV.Server.Settings;

namespace GridCV.Server.Tests;

/// <summary>The server behind a real nginx, and links to it from other sites.</summary>
public sealed class ProxyTests(SharedServer server, Chromium chromium) : IClassFixture<Chromium>
{
    private const string Cancel = "POST /api/v1/sweeps/0123456789abcdef/cancel";
    private const string PageHeader = "X-GridCV-Page: 1";

    [Fact]
    public async Task The_recipe_serves_pages_uploads_and_events_under_a_path()
    {
        var page = File.ReadAllText(Path.Combine(Needs.Checkout, "docs", "proxy.md"));
        using var folder = new TempFolder();
        using var process = Daemon.Serve(folder, Regex.Match(page, "gridcv serve (.*)").Groups[1].Value.Trim());
        var direct = await process.AddressAsync();
        using var nginx = await Nginx.StartAsync(
            Regex.Match(page, "```nginx([^`]*)").Groups[1].Value.Replace("127.0.0.1:8090", direct.Authority));
        var owner = new Caller(nginx.Address);
        await using var user = await User.OpenAsync(chromium, owner, $"/gridcv/login?token={Caller.Token}");

        await user.ClickAsync(".empty a");
        await user.SeeAsync("#new-sweep");
        await user.DropAsync(server.Folder["fleet.npy"], server.Folder["fleet-lives.csv"]);
        await user.SeeAsync("#inspection .image");
        await user.SetAsync("alpha-steps", "100");
        await user.ClickAsync("#start");
        await user.SeeAsync(".badge", "running");

        // The first event arrives while the sweep runs, so nothing holds it back.
        var id = (string)(await owner.GetAsync("/gridcv/api/v1/sweeps")).Json[0]!["id"]!;
        Assert.Contains("\"running\"", await owner.FirstLineAsync($"/gridcv/api/v1/sweeps/{id}/events"));
        var second = (await owner.SendAsync("POST /gridcv/api/v1/sweeps", server.Folder.Fleet())).Expect(202);
        Assert.Equal($"/gridcv/api/v1/sweeps/{server.SweepId}", second.Header("Location"));
        Assert.StartsWith("</gridcv/api/", (await owner.GetAsync("/gridcv/api/v1/sweeps?limit=1")).Header("Link"));
        await user.ClickAsync("[data-send$=cancel]");
        await user.SeeAsync(".badge", "cancelled");
        await user.AgreeAsync();
        await user.ClickAsync(".danger");
        await user.ClickAsync(".sweeps a");
        await user.SeeAsync(".badge", "done");
        await user.ClickAsync(".actions .primary");
        await user.SeeAsync("#forecast");
        await user.DropAsync(server.Folder["today.npy"]);
        await user.SeeAsync("#fleet th button");
        Assert.Empty(user.Tab.Complaints);
        await user.ClickAsync(".session button");
        await user.SeeAsync("#sign-in");
        Assert.All(user.Tab.Requests, address => Assert.StartsWith($"{nginx.Address}gridcv/", address));

        var large = Forms.Raw(Forms.Part("large.csv", "heat\n" + new string('\n', 1 << 20)) + "--b--");
        (await owner.SendAsync("POST /gridcv/api/v1/inspect", large)).Refused(400, "large.csv");
        Assert.Equal("/gridcv", (string?)(await owner.GetAsync("/gridcv/openapi/v1.json")).Json["servers"]![0]!["url"]);
        (await owner.SendAsync("GET /gridcv/", null, "Host: other.invalid")).Refused(400, "other.invalid");
        (await owner.SendAsync("GET /gridcv/metrics")).Expect(404);
        Assert.Equal("/gridcv/", direct.AbsolutePath);
        await new Caller(direct).GetAsync("/readyz");
    }

    [Fact]
    public async Task With_nginxs_defaults_the_pages_of_a_named_host_are_accepted_and_no_others()
    {
        await using var own = await LocalServer.StartAsync(hosts: ["gridcv.example"]);
        using var nginx = await Nginx.StartAsync($"location / {{ proxy_pass http://{own.Owner.Address.Authority}; }}");

        // These are the headers of a browser on plain HTTP.
        string[] page = ["Host: gridcv.example", "Origin: http://gridcv.example", PageHeader];
        var signedIn = (await new Caller(nginx.Address).SendAsync("POST /login", null, page)).Expect(204);
        var cookie = $"Cookie: {signedIn.Header("Set-Cookie")!.Split(';')[0]}";
        var browser = new Caller(nginx.Address, Bearer: null);

        (await browser.SendAsync(Cancel, null, [cookie, .. page])).Refused(404, "no sweep");
        (await browser.SendAsync(Cancel, null, cookie, "Origin: http://gridcv.example")).Refused(403);
        (await browser.SendAsync(Cancel, null, cookie, PageHeader, "Origin: http://other.invalid"))
            .Refused(403, "--host");
    }

    [Theory]
    [InlineData("127.0.0.0/8", 400)]
    [InlineData("192.0.2.1", 200)]
    [InlineData(null, 200)]
    public async Task Forwarded_headers_count_only_from_a_trusted_proxy(string? proxy, int status)
    {
        await using var own = await LocalServer.StartAsync(proxies: proxy is null ? [] : [proxy]);

        (await own.Owner.SendAsync("GET /api/v1/sweeps", null, "X-Forwarded-Host: other.invalid")).Expect(status);
    }

    [Theory]
    [InlineData("gridcv", "nginx")]
    [InlineData("/a/../b", "8080")]
    [InlineData("//other.invalid", "10.0.0.0/40")]
    [InlineData("/a'b", "")]
    public void A_bad_prefix_or_proxy_is_named(string prefix, string proxy) => Assert.Equal(
        ["path-prefix", "trusted-proxy"],
        Assert.Throws<InputException>(new ServerSettings { DataFolder = "d", Prefix = prefix, Proxies = [proxy] }
            .Validate).OptionKeys.Order());

    [Fact]
    public async Task Another_sites_link_finds_the_user_signed_in_but_its_form_changes_nothing()
    {
        var address = server.Owner.Address;
        var wiki = $"""
            <a id='sign-in' href='{address}login?token={Caller.Token}'>Sign in</a>
            <a id='models' href='{address}models'>Models</a> <a id='again' href='{address}login'>Again</a>
            <form method='post' action='{address}api/v1/models/1/promote'><button id='promote'>Go</button></form>
            """;
        (string Link, string Text)[] steps =
        [
            ("#sign-in", "fleet.npy"), ("#models", "Version 2"), ("#again", "fleet.npy"), ("#promote", "Bearer TOKEN"),
        ];

        foreach (var (link, text) in steps)
        {
            await using var tab = await chromium.Open(wiki, width: 800);
            await tab.Click(link);
            var shown = "";
            await Eventually.TrueAsync(async () =>
            {
                try
                {
                    shown = await tab.Evaluate<string>(
                        "location.host && document.readyState === 'complete' ? document.body.innerText : ''");
                }
                catch (InvalidOperationException)
                {
                    // The page was being replaced.
                }

                return shown.Length > 0;
            });
            Assert.Contains(text, shown);
        }
    }
}
