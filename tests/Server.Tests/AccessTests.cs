using GridCV.Server.Http;
using GridCV.Server.Security;

namespace GridCV.Server.Tests;

/// <summary>Who may use which route, with a token or with the browser's cookie.</summary>
public sealed class AccessTests(SharedServer server)
{
    /// <summary>It names no sweep, so a request that is let through changes nothing.</summary>
    private const string Sweep = "/api/v1/sweeps/0123456789abcdef";

    private const string PageHeader = "X-GridCV-Page: 1";

    /// <summary>
    /// Each route that needs a token, whether the read token will do, and the status with a good one.
    /// </summary>
    public static TheoryData<string, bool, int> Routes { get; } = new()
    {
        { "POST /api/v1/inspect", false, 415 },
        { "POST /api/v1/sweeps", false, 415 },
        { "GET /api/v1/sweeps", true, 200 },
        { $"GET {Sweep}", true, 404 },
        { $"DELETE {Sweep}", false, 404 },
        { $"GET {Sweep}/events", true, 404 },
        { $"GET {Sweep}/files/result.json", true, 404 },
        { $"POST {Sweep}/cancel", false, 404 },
        { $"POST {Sweep}/resume", false, 404 },
        { $"POST {Sweep}/predict", true, 404 },
        { $"POST {Sweep}/plan", true, 404 },
        { $"POST {Sweep}/evaluate", true, 404 },
        { "GET /api/v1/models", true, 200 },
        { "POST /api/v1/models/current/predict", true, 415 },
        { "POST /api/v1/models/current/plan", true, 415 },
        { "POST /api/v1/models/current/evaluate", true, 415 },
        { "GET /api/v1/models/9/files/result.json", true, 404 },
        { "POST /api/v1/models/9/promote", false, 404 },
        { "POST /api/v1/models/9/pin", false, 404 },
        { "POST /api/v1/models/unpin", false, 200 },
        { $"POST {Sweep}/register", false, 404 },
        { "GET /api/v1/fleet", true, 404 },
        { "GET /api/v1/fleet/assets/result.json", true, 404 },
        { "GET /", true, 200 },
        { "GET /fleet", true, 200 },
        { "GET /fleet/assets/pump", true, 404 },
        { "GET /sweeps", true, 200 },
        { "GET /new", false, 200 },
        { "GET /sweeps/0123456789abcdef", true, 404 },
        { "GET /compare", true, 400 },
        { "GET /forecast", true, 200 },
        { "GET /models", true, 200 },
        { "POST /inspection", false, 415 },
        { "POST /login", true, 204 },
    };

    [Theory]
    [MemberData(nameof(Routes))]
    public async Task A_route_needs_the_right_token(string request, bool readerMay, int status)
    {
        var none = await server.Stranger.SendAsync(request);
        none.Refused(401, "Authorization: Bearer");
        Assert.Equal("Bearer", none.Header("WWW-Authenticate"));
        foreach (var wrong in new[]
        {
            "wrong",
            Caller.Token[..^1],
            Caller.Token + "x",
            Caller.Token.ToUpperInvariant(),
        })
        {
            (await (server.Owner with { Bearer = wrong }).SendAsync(request)).Refused(401, "not one of this server's");
        }

        var read = await server.Reader.SendAsync(request);
        _ = readerMay ? read.Expect(status).Text : read.Refused(403, "only read and predict");
        (await server.Owner.SendAsync(request)).Expect(status);
    }

    [Fact]
    public async Task Those_routes_are_all_that_the_document_lists_but_for_the_public_ones()
    {
        var paths = (await server.Stranger.GetAsync("/openapi/v1.json")).Json["paths"]!.AsObject();
        var documented =
            from path in paths
            from operation in path.Value!.AsObject()
            where operation.Key != "parameters"
            select $"{operation.Key.ToUpperInvariant()} {path.Key}"
                .Replace("/api/v1/sweeps/{id}", Sweep).Replace("{version}", "9").Replace("{name}", "result.json");
        string[] open = ["GET /openapi/v1.json", "GET /healthz", "GET /readyz", "GET /metrics"];

        Assert.Equal(
            Routes.Select(row => row.Data.Item1).Where(request => request.Contains("/api/")).Concat(open).Order(),
            documented.Order());
        foreach (var request in open)
        {
            (await server.Stranger.SendAsync(request)).Expect(200);
        }
    }

    [Fact]
    public async Task The_link_gives_a_cookie_that_hides_the_token_and_allows_no_more_than_it()
    {
        var answer = (await server.Stranger.SendAsync($"GET /login?token={Caller.ReadToken}")).Expect(302);
        var cookie = answer.Header("Set-Cookie")!;

        Assert.Equal("/", answer.Header("Location"));
        Assert.Contains("httponly", cookie);
        Assert.Contains("samesite=lax", cookie);
        Assert.DoesNotContain(Caller.ReadToken, cookie);
        var header = $"Cookie: {cookie.Split(';')[0]}";
        (await server.Stranger.SendAsync("GET /api/v1/sweeps", null, header)).Expect(200);
        (await server.Stranger.SendAsync($"POST {Sweep}/cancel", null, header, PageHeader)).Refused(403, "only read");
        (await server.Stranger.SendAsync("GET /api/v1/sweeps", null, header + "0")).Refused(401);
        (await server.Stranger.SendAsync("POST /login", null, header, PageHeader)).Refused(401);
        (await server.Stranger.SendAsync("GET /login?token=wrong")).Refused(401);
        Assert.DoesNotContain("the-token", server.Process.Output);
    }

    [Theory]
    [InlineData(404, PageHeader, "Sec-Fetch-Site: same-origin")]
    [InlineData(403, "Sec-Fetch-Site: same-origin")]
    [InlineData(403, PageHeader, "Sec-Fetch-Site: same-site")]
    [InlineData(403, PageHeader, "Origin: http://other.invalid")]
    [InlineData(403)]
    public async Task A_change_with_the_cookie_must_come_from_the_pages(int status, params string[] headers)
    {
        var cookie = (await server.Owner.SendAsync("POST /login")).Header("Set-Cookie")!.Split(';')[0];

        var answer = await server.Stranger.SendAsync($"POST {Sweep}/cancel", null, [$"Cookie: {cookie}", .. headers]);

        answer.Refused(status, status == 403 ? "own pages" : "no sweep");
    }

    [Theory]
    [InlineData("cross-site", "document", 200)]
    [InlineData("cross-site", "image", 401)]
    [InlineData("same-site", "iframe", 401)]
    [InlineData("same-site", "empty", 401)]
    [InlineData("same-origin", "empty", 200)]
    public async Task From_another_site_the_cookie_serves_only_a_link(string site, string destination, int status)
    {
        var cookie = (await server.Owner.SendAsync("POST /login")).Header("Set-Cookie")!.Split(';')[0];
        string[] headers = [$"Cookie: {cookie}", $"Sec-Fetch-Site: {site}", $"Sec-Fetch-Dest: {destination}"];

        (await server.Stranger.SendAsync("GET /api/v1/sweeps", null, headers)).Expect(status);
    }

    [Fact]
    public void A_session_ends_with_its_time_or_its_token_and_cannot_be_prolonged()
    {
        var time = new SetTime();
        var tokens = new AccessTokens("one", "two", time);
        var session = tokens.NewSession(Access.Write);

        Assert.Equal(Access.Write, new AccessTokens("one", null, time).CheckSession(session));
        Assert.Equal(Access.Public, new AccessTokens("other", "two", time).CheckSession(session));
        Assert.Equal(Access.Public, tokens.CheckSession("9" + session));
        Assert.Equal(Access.Public, new AccessTokens(null, "two", time).CheckToken(""));
        time.Now += AccessTokens.SessionLifetime;
        Assert.Equal(Access.Public, tokens.CheckSession(session));
    }

    [Theory]
    [InlineData("other.invalid", 400)]
    [InlineData("localhost.other.invalid", 400)]
    [InlineData("localhost:1234", 200)]
    [InlineData("[::1]:1234", 200)]
    public async Task A_foreign_host_header_is_refused(string host, int status)
    {
        (await server.Owner.SendAsync("GET /api/v1/sweeps", null, $"Host: {host}")).Expect(status);
        (await server.Stranger.SendAsync("GET /healthz", null, $"Host: {host}")).Expect(200);
    }

    [Theory]
    [InlineData("/")]
    [InlineData("/nothing")]
    [InlineData("/api/v1/models/1/files/report.html")]
    public async Task Every_response_has_a_security_policy(string path)
    {
        var answer = await server.Reader.SendAsync($"GET {path}", null, "Accept: text/html");

        Assert.Contains("frame-ancestors 'none'", answer.Header("Content-Security-Policy"));
        Assert.Contains("default-src 'none'", answer.Header("Content-Security-Policy") + answer.Text);
        Assert.Equal("nosniff", answer.Header("X-Content-Type-Options"));
    }

    private sealed class SetTime : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
