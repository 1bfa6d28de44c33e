using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace GridCV.Cli.Tests;

/// <summary>
/// Runs commands in processes of <c>tests/CommandHost</c> that are used again and again, since compiling takes most of
/// a short command's time. They end when the tests do, as their input closes.
/// </summary>
internal static class WarmGridcv
{
    private static readonly ConcurrentStack<Process> Idle = [];

    /// <param name="command">How gridcv itself would be started.</param>
    public static ToolResult Run(ProcessStartInfo command)
    {
        var host = Idle.TryPop(out var idle) ? idle : Start(command);
        host.StandardInput.WriteLine(
            JsonSerializer.Serialize(command.ArgumentList.Skip(1).Prepend(command.WorkingDirectory)));
        var output = Task.Factory.StartNew(() => Read(host.StandardOutput), TaskCreationOptions.LongRunning);
        var error = Task.Factory.StartNew(() => Read(host.StandardError), TaskCreationOptions.LongRunning);
        if (!Task.WaitAll([output, error], TimeSpan.FromMinutes(5)))
        {
            host.Kill(entireProcessTree: true);
            Assert.Fail($"'gridcv {string.Join(' ', command.ArgumentList.Skip(1))}' did not end.");
        }

        Assert.True(output.Result.Status is not null, $"gridcv crashed:\n{error.Result.Text}");
        Idle.Push(host);
        return new ToolResult(output.Result.Status.Value, output.Result.Text, error.Result.Text);
    }

    private static Process Start(ProcessStartInfo command)
    {
        var start = new ProcessStartInfo(
            command.FileName, [Path.Combine(AppContext.BaseDirectory, "GridCV.CommandHost.dll")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        start.Environment.Clear();
        command.Environment.ToList().ForEach(start.Environment.Add);
        return Process.Start(start)!;
    }

    /// <summary>What a command wrote to a stream. The status is null if the host ended instead.</summary>
    private static (string Text, int? Status) Read(StreamReader stream)
    {
        var text = new StringBuilder();
        for (int next; (next = stream.Read()) > 0;)
        {
            text.Append((char)next);
        }

        return (text.ToString(), stream.ReadLine() is { } line ? int.Parse(line, CultureInfo.InvariantCulture) : null);
    }
}
