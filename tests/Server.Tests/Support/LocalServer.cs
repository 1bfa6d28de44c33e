using GridCV.Server.Settings;

namespace GridCV.Server.Tests;

/// <summary>A server in the test's own process, which starts in a moment and can be given any limits.</summary>
internal sealed class LocalServer : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private Task _running = Task.CompletedTask;

    public TempFolder Folder { get; } = new();

    public Caller Owner { get; private set; } = null!;

    /// <summary>What is on disk of the uploads.</summary>
    public string[] Uploads =>
        [.. Directory.GetDirectories(Folder["data/uploads"]).SelectMany(Directory.GetFileSystemEntries)];

    public static async Task<LocalServer> StartAsync(
        ServerLimits? limits = null,
        string? https = null,
        string? registry = null,
        string? data = null,
        string[]? hosts = null,
        string[]? proxies = null)
    {
        var server = new LocalServer();
        var address = new TaskCompletionSource<Uri>(TaskCreationOptions.RunContinuationsAsynchronously);
        var settings = new ServerSettings
        {
            DataFolder = data ?? server.Folder["data"],
            Port = 0,
            Token = Caller.Token,
            ReadToken = Caller.ReadToken,
            Limits = limits ?? new(),
            HttpsFolder = https,
            Registry = registry,
            Hosts = hosts ?? [],
            Proxies = proxies ?? [],
        };
        server._running = WebServer.RunAsync(settings, (started, _) => address.SetResult(started), server._stop.Token);
        await await Task.WhenAny(server._running, address.Task);
        server.Owner = new Caller(await address.Task);
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        _stop.Dispose();
        Folder.Dispose();
    }
}
