using System.Diagnostics;
using System.Text;

namespace GridCV.Tests;

/// <summary>What a finished program left behind.</summary>
internal sealed record ToolResult(int ExitCode, string Output, string Error);

/// <summary>Runs another program to its end.</summary>
internal static class Tool
{
    public static ToolResult Run(string program, params string[] arguments) =>
        Run(new ProcessStartInfo(program, arguments));

    public static ToolResult Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardOutputEncoding = start.StandardErrorEncoding = Encoding.UTF8;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{start.FileName} did not end.");
        }

        return new ToolResult(process.ExitCode, output.Result, error.Result);
    }
}
