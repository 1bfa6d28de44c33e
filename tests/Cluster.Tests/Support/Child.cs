using System.Diagnostics;
using System.Text;
using GridCV.Contracts.Threading;

namespace GridCV.Cluster.Tests;

/// <summary>A process that a test started. It is killed when the test ends.</summary>
internal class Child : IDisposable
{
    private readonly StringBuilder _error = new();
    private readonly Task<string> _output;
    private readonly Process _process;

    protected Child(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(
            "dotnet", [Path.Combine(AppContext.BaseDirectory, program + ".dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var setting in start.Environment.Keys.Where(
            name => name.StartsWith("GRIDCV_", StringComparison.Ordinal))
            .ToList())
        {
            start.Environment.Remove(setting);
        }

        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_error)
            {
                _error.AppendLine(line.Data);
            }
        };
        _process.BeginErrorReadLine();
        _output = DedicatedThread.Run(_process.StandardOutput.ReadToEnd);
    }

    public bool HasExited => _process.HasExited;

    /// <summary>Its standard error so far.</summary>
    public string Log
    {
        get
        {
            lock (_error)
            {
                return _error.ToString();
            }
        }
    }

    public static Child Start(params string[] arguments) => new("gridcv", arguments);

    public static async Task<ToolResult> RunAsync(params string[] arguments)
    {
        using var child = Start(arguments);
        return await child.EndAsync();
    }

    /// <summary>Runs gridcv, which must succeed, and returns its output.</summary>
    public static async Task<string> SucceedAsync(params string[] arguments)
    {
        var result = await RunAsync(arguments);
        Assert.True(result.ExitCode == 0, $"gridcv {arguments[0]} ended with {result.ExitCode}: {result.Error}");
        return result.Output.Trim();
    }

    public async Task<ToolResult> EndAsync()
    {
        await _process.WaitForExitAsync(Token).WaitAsync(Generous, Token);
        return new ToolResult(_process.ExitCode, await _output, Log);
    }

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Signal(string name) =>
        Assert.Equal(0, Tool.Run(Needs.Program("sh"), "-c", $"kill -{name} {_process.Id}").ExitCode);

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
