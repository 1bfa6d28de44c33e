using System.Diagnostics;

namespace GridCV.Report.Tests;

/// <summary>A headless Chromium, started at its first use and shared by a class of tests.</summary>
public sealed class Chromium : IDisposable
{
    private const string Announcement = "DevTools listening on ";

    private readonly TempFolder _folder = new();
    private Process? _process;
    private Uri? _address;

    internal async Task<BrowserTab> Open(string html, int width)
    {
        var file = _folder[$"{Guid.NewGuid()}.html"];
        await File.WriteAllTextAsync(file, html);
        return await Open(new Uri(file), width);
    }

    internal async Task<BrowserTab> Open(Uri page, int width)
    {
        _address ??= await Start();
        return await BrowserTab.Open(_address, page, width);
    }

    public void Dispose()
    {
        _process?.Kill(entireProcessTree: true);
        _process?.WaitForExit();
        _process?.Dispose();
        _folder.Dispose();
    }

    private async Task<Uri> Start()
    {
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--remote-debugging-port=0",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server",
            $"--user-data-dir={_folder["profile"]}",

            // Chromium refuses to start its sandbox as root, as in a CI container.
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "about:blank",
        ];
        var address = new TaskCompletionSource<Uri>(TaskCreationOptions.RunContinuationsAsynchronously);
        _process =
            Process.Start(new ProcessStartInfo(Needs.Program("chromium"), arguments) { RedirectStandardError = true })!;
        _process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data is null)
            {
                address.TrySetException(new InvalidOperationException("Chromium ended before it listened."));
            }
            else if (line.Data.StartsWith(Announcement, StringComparison.Ordinal))
            {
                address.TrySetResult(new Uri(line.Data[Announcement.Length..]));
            }
        };
        _process.BeginErrorReadLine();
        return await address.Task.WaitAsync(TimeSpan.FromMinutes(2));
    }
}
