using System.Collections.Concurrent;
using System.Diagnostics;

namespace GridCV.Server.Tests;

/// <summary>A server or a silo: the real program, left running until it is killed or disposed.</summary>
internal sealed class Daemon : IDisposable
{
    private readonly Process _process;
    private readonly ConcurrentQueue<string> _lines = new();

    public Daemon(TempFolder folder, string commandLine, bool withTokens = true)
    {
        var start = Gridcv.StartInfo(folder, commandLine);
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        if (withTokens)
        {
            start.Environment["GRIDCV_TOKEN"] = Caller.Token;
            start.Environment["GRIDCV_READ_TOKEN"] = Caller.ReadToken + "\n";
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>All that it has written, on either stream.</summary>
    public string Output => string.Join('\n', _lines);

    public static Daemon Serve(TempFolder folder, string options) => new(folder, $"serve --port 0 {options}");

    /// <summary>Waits for a line that holds the text, and returns it.</summary>
    public async Task<string> LineAsync(string text)
    {
        await Eventually.TrueAsync(() => _process.HasExited || _lines.Any(line => line.Contains(text)));
        Assert.Contains(text, Output);
        return _lines.First(line => line.Contains(text));
    }

    public async Task<Uri> AddressAsync() => new((await LineAsync("is listening on")).Split(' ')[^1]);

    /// <summary>As kill -9.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    /// <summary>Sends SIGTERM, and returns the exit status.</summary>
    public int Terminate()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        Tool.Run("sh", "-c", $"kill -TERM {_process.Id}");
        Assert.True(_process.WaitForExit(TimeSpan.FromMinutes(1)), Output);
        return _process.ExitCode;
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
