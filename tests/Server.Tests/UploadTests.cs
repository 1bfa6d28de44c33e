using System.Net.Sockets;
using System.Text;

namespace GridCV.Server.Tests;

/// <summary>Bad, cut-off and oversized uploads get a clear answer, leave nothing behind, and harm nothing.</summary>
public sealed class UploadTests(SharedServer server)
{
    private const string Inspect = "POST /api/v1/inspect";

    [Theory]
    [InlineData("no field \"data\"", "lives=@fleet-lives.csv")]
    [InlineData("must be a file", "data=fleet.npy")]
    [InlineData("must be a file", "data=@fleet.npy", "lives=fleet-lives.csv")]
    [InlineData("no field \"life\"", "data=@fleet.npy", "life=@fleet-lives.csv")]
    [InlineData("used twice", "data=@fleet.npy", "data=@fleet.npy")]
    [InlineData("given twice", "data=@fleet.npy", "lives=@fleet-lives.csv", "lives=last-frame")]
    [InlineData("given twice", "data=@fleet.npy", "options={}", "options={}")]
    [InlineData("not valid JSON", "data=@fleet.npy", "options={folds")]
    [InlineData("Did you mean folds?", "data=@fleet.npy", """options={"fold": 3}""")]
    [InlineData("--folds needs a whole number", "data=@fleet.npy", """options={"folds": "many"}""")]
    [InlineData("names a path", "data=@fleet.npy", """options={"lives": "fleet-lives.csv"}""")]
    [InlineData("names a path", "data=@fleet.npy", """options={"data": "fleet.npy"}""")]
    [InlineData("names a path", "data=@fleet.npy", """options={"--out": "elsewhere"}""")]
    [InlineData("or an address", "data=@fleet.npy", """options={"cluster": "gateway"}""")]
    [InlineData("names a path", "data=@fleet.npy", """options={"failures": "log.csv"}""")]
    [InlineData("lives are missing", "data=@fleet.npy")]
    [InlineData("model.gridcv", "data=@run/model.gridcv", "lives=last-frame")]
    public async Task A_bad_form_is_refused(string phrase, params string[] fields)
    {
        var answer = await server.Owner.SendAsync("POST /api/v1/sweeps", server.Folder.Form(fields));

        Assert.DoesNotContain(server.Folder.Root, answer.Refused(400, phrase));
    }

    [Theory]
    [InlineData("../fleet.csv")]
    [InlineData("a/../../fleet.csv")]
    [InlineData("/fleet.csv")]
    [InlineData("C:/fleet.csv")]
    [InlineData("..\\fleet.csv")]
    [InlineData("a/b/c/d/e/f/g/h/fleet.csv")]
    [InlineData("..")]
    [InlineData("")]
    public async Task A_file_name_cannot_leave_its_folder(string name) =>
        (await server.Owner.SendAsync(Inspect, Forms.Raw(Forms.Part(name) + "--b--"))).Refused(400, "plain name");

    [Theory]
    [InlineData("")]
    [InlineData("no boundary at all")]
    [InlineData("--b\nContent-Disposition: form-data; name=\"data\"; filename=\"a.csv\"\n\n1,2\n3,")]
    [InlineData("--b\nno header\n\n1\n--b--")]
    public async Task A_malformed_body_is_refused(string body) =>
        (await server.Owner.SendAsync(Inspect, Forms.Raw(body))).Refused(400, "cut off");

    [Fact]
    public async Task The_page_of_an_inspection_warns_of_a_doubtful_log_and_draws_it_with_names_as_text()
    {
        var days = Enumerable.Range(1, 9).Select(day => $"<b>,2024-01-0{day},{day}");
        File.WriteAllLines(server.Folder["days.csv"], ["asset,time,x", .. days]);
        File.WriteAllLines(server.Folder["orders.csv"], ["asset,date,status", "<b>,2024-01-04,CAN"]);

        var form = server.Folder.Form("data=@days.csv", "failures=@orders.csv");
        var page = (await server.Owner.SendAsync("POST /inspection", form)).Expect(200).Text;

        Assert.Matches("class='caution'>.*--failures-where status", page);
        Assert.Matches(@"<bdi>&lt;b&gt;</bdi><svg[^/]*/>\s*<rect class='red' x='3'", page);
    }

    [Fact]
    public async Task A_file_that_is_empty_or_cut_short_is_named()
    {
        var whole = File.ReadAllBytes(server.Folder["fleet.npy"]);
        foreach (var length in new[] { 0, whole.Length / 2 })
        {
            var form = new MultipartFormDataContent { { new ByteArrayContent(whole, 0, length), "data", "part.npy" } };
            Assert.StartsWith("part.npy", (await server.Owner.SendAsync(Inspect, form)).Refused(400));
        }
    }

    [Fact]
    public async Task Sizes_and_counts_past_the_limits_get_413()
    {
        await using var own = await LocalServer.StartAsync(new() { UploadMegabytes = 1, Files = 2 });
        var large = Forms.Part("large.csv", new string('1', (1 << 20) + 1)) + "--b--";

        // The first is answered from its Content-Length, before any of its body is sent.
        using var announced = await BeginAsync(own, length: 1L << 40, "");
        Assert.Contains("413", await new StreamReader(announced.GetStream()).ReadLineAsync(Cancel));
        (await own.Owner.SendAsync(Inspect, Forms.Raw(large), "Expect: 100-continue")).Refused(413, "--max-upload-mb");
        (await own.Owner.SendAsync(Inspect, Forms.Raw(large), "Transfer-Encoding: chunked")).Refused(413, "1 MB");
        var three = Forms.Part("1.csv") + Forms.Part("2.csv") + Forms.Part("3.csv") + "--b--";
        (await own.Owner.SendAsync(Inspect, Forms.Raw(three))).Refused(413, "--max-files");
        (await own.Owner.SendAsync(Inspect, own.Folder.Form("options=" + new string(' ', 70_000))))
            .Refused(413, "64 kB");

        (await own.Owner.SendAsync(Inspect, server.Folder.Form("data=@today.npy"))).Expect(200);
        Assert.Empty(own.Uploads);
    }

    [Fact]
    public async Task Too_many_uploads_or_sweeps_get_429_and_forecasts_go_on()
    {
        await using var own = await LocalServer.StartAsync(
            new() { UploadRate = 3, ForecastRate = 1, Sweeps = 1 }, registry: server.Folder["registry"]);
        var id = await own.Owner.SubmitAsync(server.Folder.Fleet(Forms.Endless));

        Assert.Equal(id, await own.Owner.SubmitAsync(server.Folder.Fleet(Forms.Endless)));
        (await own.Owner.SendAsync("POST /api/v1/sweeps", server.Folder.Fleet())).Refused(429, "--max-sweeps");
        var fourth = await own.Owner.SendAsync(Inspect, server.Folder.Form("data=@today.npy"));
        fourth.Refused(429, "--max-upload-rate");
        Assert.Equal("60", fourth.Header("Retry-After"));

        const string Predict = "POST /api/v1/models/current/predict";
        (await own.Owner.SendAsync(Predict, server.Folder.Form("data=@today.npy"))).Expect(200);
        (await own.Owner.SendAsync(Predict, server.Folder.Form("data=@today.npy"))).Refused(429, "--max-forecast-rate");
    }

    [Fact]
    public async Task Uploads_in_progress_are_limited_and_abandoned_ones_are_deleted()
    {
        await using var own = await LocalServer.StartAsync();
        var connections = await Task.WhenAll(
            Enumerable.Range(0, 32).Select(_ => BeginAsync(own, length: 100_000, Forms.Part("a.csv"))));
        await Eventually.TrueAsync(() => own.Uploads.Length == connections.Length);

        (await own.Owner.SendAsync(Inspect, server.Folder.Form("data=@today.npy"))).Refused(429, "busy");
        Array.ForEach(connections, connection => connection.Dispose());

        await Eventually.TrueAsync(() => own.Uploads.Length == 0);
        (await own.Owner.SendAsync(Inspect, server.Folder.Form("data=@today.npy"))).Expect(200);
    }

    [Fact]
    public async Task Training_uploads_that_fill_their_space_do_not_hold_up_a_forecast()
    {
        await using var own = await LocalServer.StartAsync(
            new() { UploadMegabytes = 1 }, registry: server.Folder["registry"]);
        var nearlyAll = Forms.Part("a.csv", new string('1', (1 << 20) - 1000));
        var connections = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => BeginAsync(own, 1 << 20, nearlyAll)));
        await Eventually.TrueAsync(() => own.Uploads.SelectMany(Files).Sum(file => file.Length) > (4 << 20) - 8000);

        (await own.Owner.SendAsync(Inspect, server.Folder.Form("data=@today.npy"))).Refused(429, "fill the 4 MB");
        (await own.Owner.SendAsync("POST /api/v1/models/current/predict", server.Folder.Form("data=@today.npy")))
            .Expect(200);
        Array.ForEach(connections, connection => connection.Dispose());

        static FileInfo[] Files(string folder) => new DirectoryInfo(folder).GetFiles("*", SearchOption.AllDirectories);
    }

    [Fact]
    public async Task An_upload_that_stalls_gets_408_and_is_deleted()
    {
        await using var own = await LocalServer.StartAsync(new() { IdleTimeout = TimeSpan.FromSeconds(0.3) });

        using var connection = await BeginAsync(own, length: 100_000, Forms.Part("a.csv"));

        Assert.Contains("408", await new StreamReader(connection.GetStream()).ReadLineAsync(Cancel));
        Assert.Empty(own.Uploads);
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    /// <summary>Announces a body of this length, and sends only its beginning.</summary>
    private static async Task<TcpClient> BeginAsync(LocalServer own, long length, string beginning)
    {
        var connection = new TcpClient();
        await connection.ConnectAsync(own.Owner.Address.Host, own.Owner.Address.Port, Cancel);
        var request = $"""
            {Inspect} HTTP/1.1
            Host: localhost
            Authorization: Bearer {Caller.Token}
            Content-Type: multipart/form-data; boundary=b
            Content-Length: {length}

            {beginning}
            """;
        await connection.GetStream().WriteAsync(Encoding.UTF8.GetBytes(request.ReplaceLineEndings("\r\n")), Cancel);
        return connection;
    }
}
