using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace GridCV.Cli.Tests;

/// <summary>The real program, left running so that a test can signal or kill it.</summary>
internal sealed class RunningGridcv : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _errorLines = new();
    private readonly Task<string> _output;

    public RunningGridcv(TempFolder folder, string commandLine)
    {
        var start = Gridcv.StartInfo(folder, commandLine);
        if (OperatingSystem.IsLinux())
        {
            // A shell makes its background jobs ignore SIGINT, and the program would inherit that from a test run
            // started so.
            start.ArgumentList.Insert(0, start.FileName);
            start.ArgumentList.Insert(0, "--default-signal=INT");
            start.FileName = "env";
        }

        start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => _errorLines.Enqueue(line.Data ?? "");
        _process.BeginErrorReadLine();
        _output = _process.StandardOutput.ReadToEndAsync();
    }

    private string Error => string.Join('\n', _errorLines);

    /// <summary>Waits until something is so, which it must be before the program ends.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        SpinWait.SpinUntil(() => condition() || _process.HasExited, Patience);
        Assert.True(condition(), $"What the test waited for did not happen:\n{Error}");
    }

    /// <summary>Waits until the progress lines show more cells done than the first of them did.</summary>
    public void WaitForNewCells() => WaitUntil(() => _errorLines
        .Select(line => Regex.Match(line, @"^Round \d+: ([\d,]+) of")).Where(match => match.Success)
        .DistinctBy(match => match.Groups[1].Value).Count() > 1);

    /// <summary>Sends a signal, such as INT or KILL.</summary>
    public void Signal(string name)
    {
        if (name == "KILL")
        {
            _process.Kill();
            return;
        }

        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        Assert.Equal(0, Tool.Run("sh", "-c", $"kill -{name} {_process.Id}").ExitCode);
    }

    public ToolResult Finish()
    {
        Assert.True(_process.WaitForExit(Patience), $"gridcv did not end:\n{Error}");
        _process.WaitForExit();
        return new ToolResult(_process.ExitCode, _output.Result, Error);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
