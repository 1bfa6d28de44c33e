using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GridCV.Report.Tests;

/// <summary>One page in Chromium, driven through the DevTools protocol.</summary>
internal sealed class BrowserTab : IAsyncDisposable
{
    private readonly ClientWebSocket _socket = new() { Options = { Proxy = null } };
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromMinutes(3));
    private readonly List<JsonNode> _events = [];
    private string? _session;
    private int _lastId;

    /// <summary>
    /// Console messages, uncaught exceptions, and the browser's own log, with breaches of the security policy.
    /// </summary>
    public IEnumerable<string> Complaints =>
        Events("Runtime.consoleAPICalled", "Runtime.exceptionThrown", "Log.entryAdded")
            .Select(details => details.ToJsonString());

    /// <summary>What the page asked for, after the page itself. A data: address holds its own content.</summary>
    public IEnumerable<string> Requests =>
        Events("Network.requestWillBeSent").Skip(1).Select(details => (string)details["request"]!["url"]!)
            .Where(address => !address.StartsWith("data:", StringComparison.Ordinal));

    public static async Task<BrowserTab> Open(Uri browser, Uri page, int width)
    {
        var tab = new BrowserTab();
        await tab._socket.ConnectAsync(browser, tab._deadline.Token);
        var target = await tab.Call("Target.createTarget", new { url = "about:blank" });
        var attached =
            await tab.Call("Target.attachToTarget", new { targetId = (string?)target["targetId"], flatten = true });
        tab._session = (string?)attached["sessionId"];
        foreach (var domain in new[] { "Page", "Runtime", "Log", "Network" })
        {
            await tab.Call($"{domain}.enable", new { });
        }

        await tab.Resize(width);
        await tab.Call("Page.navigate", new { url = page.AbsoluteUri });
        while (!await tab.Evaluate<bool>("location.href !== 'about:blank' && document.readyState === 'complete'"))
        {
            await Task.Delay(20, tab._deadline.Token);
        }

        return tab;
    }

    public Task Resize(int width) =>
        Call("Emulation.setDeviceMetricsOverride", new { width, height = 900, deviceScaleFactor = 1, mobile = false });

    public async Task<T> Evaluate<T>(string expression)
    {
        var reply = await Call("Runtime.evaluate", new { expression, returnByValue = true });
        Assert.Null(reply["exceptionDetails"]);
        return reply["result"]!["value"].Deserialize<T>()!;
    }

    public Task<string[]> Texts(string selector) =>
        Evaluate<string[]>($"Array.from(document.querySelectorAll({Quote(selector)}), element => element.textContent)");

    /// <summary>Clicks with the mouse, so that an element that is hidden or covered does not respond.</summary>
    public async Task Click(string selector)
    {
        var centre = await Evaluate<double[]>($$"""
            (element => {
              element.scrollIntoView({ block: 'center', inline: 'center' });
              const box = element.getBoundingClientRect();
              return [box.x + box.width / 2, box.y + box.height / 2];
            })(document.querySelector({{Quote(selector)}}))
            """);
        foreach (var type in new[] { "mousePressed", "mouseReleased" })
        {
            await Call(
                "Input.dispatchMouseEvent",
                new { type, x = centre[0], y = centre[1], button = "left", clickCount = 1 });
        }
    }

    public Task Type(string text) => Call("Input.insertText", new { text });

    /// <summary>Sends a command and waits for its reply, keeping the events that arrive meanwhile.</summary>
    public async Task<JsonNode> Call(string method, object parameters)
    {
        var command = new JsonObject { ["id"] = ++_lastId, ["method"] = method };
        command["params"] = JsonSerializer.SerializeToNode(parameters);
        if (_session is not null)
        {
            command["sessionId"] = _session;
        }

        await _socket.SendAsync(
            JsonSerializer.SerializeToUtf8Bytes(command), WebSocketMessageType.Text, true, _deadline.Token);
        while (true)
        {
            await using var stream = WebSocketStream.CreateReadableMessageStream(_socket);
            var message = (await JsonNode.ParseAsync(stream, cancellationToken: _deadline.Token))!;
            if ((int?)message["id"] == _lastId)
            {
                return message["result"] ?? throw new InvalidOperationException($"{method} failed: {message["error"]}");
            }

            _events.Add(message);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Call("Page.close", new { });
        _socket.Dispose();
        _deadline.Dispose();
    }

    private static string Quote(string text) => JsonSerializer.Serialize(text);

    private IEnumerable<JsonNode> Events(params string[] methods) =>
        _events.Where(message => methods.Contains((string?)message["method"])).Select(message => message["params"]!);
}
