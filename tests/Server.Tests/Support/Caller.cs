using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;

namespace GridCV.Server.Tests;

/// <summary>A whole response.</summary>
internal sealed record Answer(HttpResponseMessage Message, byte[] Bytes)
{
    public int Status => (int)Message.StatusCode;

    public string Text => Encoding.UTF8.GetString(Bytes);

    public JsonNode Json => JsonNode.Parse(Text)!;

    public string? Header(string name) =>
        Message.Headers.TryGetValues(name, out var values) ? string.Join(", ", values) : null;

    public Answer Expect(int status)
    {
        Assert.True(Status == status, $"{Message.RequestMessage?.RequestUri} gave {Status}, not {status}: {Text}");
        return this;
    }

    /// <summary>
    /// Checks that this is an RFC 9457 problem with the phrases in its detail, and returns the detail.
    /// </summary>
    public string Refused(int status, params string[] phrases)
    {
        Expect(status);
        Assert.Equal("application/problem+json", Message.Content.Headers.ContentType?.MediaType);
        Assert.Equal(status, (int)Json["status"]!);
        var detail = (string)Json["detail"]!;
        Assert.All(phrases, phrase => Assert.Contains(phrase, detail));
        Assert.DoesNotContain("{option:", detail);
        return detail;
    }
}

/// <summary>Calls one server with one token, or with none.</summary>
internal sealed record Caller(Uri Address, string? Bearer = Caller.Token)
{
    public const string Token = "the-token-that-may-do-everything";
    public const string ReadToken = "the-token-that-may-only-read";

    private static readonly HttpClient Http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        UseProxy = false,
        Expect100ContinueTimeout = TimeSpan.FromMinutes(1),
        RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
    })
    {
        Timeout = TimeSpan.FromMinutes(5),
    };

    /// <summary>Abandons the requests that are under way.</summary>
    public CancellationToken Cancel { get; init; }

    /// <summary>Sends a request such as <c>GET /healthz</c>, with headers such as <c>Accept: text/csv</c>.</summary>
    public async Task<Answer> SendAsync(string request, HttpContent? body = null, params string[] headers)
    {
        var words = request.Split(' ');
        var message = new HttpRequestMessage(new HttpMethod(words[0]), new Uri(Address, words[1])) { Content = body };
        message.Headers.Authorization = Bearer is null ? null : new AuthenticationHeaderValue("Bearer", Bearer);
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
        {
            message.Headers.TryAddWithoutValidation(header[0], header[1]);
        }

        var response = await Http.SendAsync(message, Cancel);
        return new Answer(response, await response.Content.ReadAsByteArrayAsync(Cancel));
    }

    public async Task<Answer> GetAsync(string path) => (await SendAsync($"GET {path}")).Expect((int)HttpStatusCode.OK);

    /// <summary>The first line of a response, which need not have ended.</summary>
    public async Task<string?> FirstLineAsync(string path)
    {
        using var message = new HttpRequestMessage(HttpMethod.Get, new Uri(Address, path));
        message.Headers.Authorization = new("Bearer", Bearer);
        using var response = await Http.SendAsync(message, HttpCompletionOption.ResponseHeadersRead, Cancel);
        Assert.Null(response.Content.Headers.ContentLength);
        using var reader = new StreamReader(await response.Content.ReadAsStreamAsync(Cancel));
        return await reader.ReadLineAsync(Cancel);
    }

    public async Task<string> SubmitAsync(HttpContent form) =>
        (string)(await SendAsync("POST /api/v1/sweeps", form)).Expect((int)HttpStatusCode.Accepted).Json["id"]!;

    public async Task<JsonNode> StatusAsync(string id) => (await GetAsync($"/api/v1/sweeps/{id}")).Json;

    /// <summary>Reads a sweep's events to their end.</summary>
    public async Task<List<JsonNode>> WatchAsync(string id) =>
        [.. (await GetAsync($"/api/v1/sweeps/{id}/events")).Text.Split('\n')
            .Where(line => line.StartsWith("data: ", StringComparison.Ordinal))
            .Select(line => JsonNode.Parse(line["data: ".Length..])!)];

    public async Task<string> SweepAsync(HttpContent form)
    {
        var id = await SubmitAsync(form);
        Assert.Equal("done", (string?)(await WatchAsync(id))[^1]["state"]);
        return id;
    }

    /// <summary>Waits until a sweep has stored some cells. It must still be running then.</summary>
    public async Task WaitForCellsAsync(string id)
    {
        JsonNode? status = null;
        await Eventually.TrueAsync(async () =>
        {
            status = await StatusAsync(id);
            return (int)status["cells"]!["done"]! > 0 || (string?)status["state"] != "running";
        });
        Assert.Equal("running", (string?)status!["state"]);
    }
}
