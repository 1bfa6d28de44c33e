using System.Diagnostics;
using System.Text.Json.Nodes;

namespace GridCV.Cli.Tests;

/// <summary>Runs the real program in a folder. A command line is split at its spaces.</summary>
internal static class Gridcv
{
    /// <summary>A command that loads a plug-in gets a new process, since the plug-in stays loaded.</summary>
    public static ToolResult Run(this TempFolder folder, string commandLine) => commandLine.Contains("--plugin")
        ? Tool.Run(StartInfo(folder, commandLine))
        : WarmGridcv.Run(StartInfo(folder, commandLine));

    /// <summary>Runs a command that must succeed.</summary>
    public static ToolResult Succeed(this TempFolder folder, string commandLine)
    {
        var result = folder.Run(commandLine);
        Assert.True(result.ExitCode == 0, $"'gridcv {commandLine}' ended with {result.ExitCode}:\n{result.Error}");
        return result;
    }

    /// <summary>
    /// Runs a command that must be refused, with a message that holds each of the phrases and no stack trace.
    /// </summary>
    public static void Refuse(this TempFolder folder, string commandLine, params string[] phrases)
    {
        var result = folder.Run(commandLine);
        Assert.True(result.ExitCode == 2, $"'gridcv {commandLine}' ended with {result.ExitCode}:\n{result.Error}");
        Assert.All(phrases, phrase => Assert.Contains(phrase, result.Error, StringComparison.OrdinalIgnoreCase));
        Assert.DoesNotContain("   at ", result.Error);
        Assert.Empty(result.Output);
    }

    public static JsonNode Json(this TempFolder folder, string file) => JsonNode.Parse(File.ReadAllText(folder[file]))!;

    public static JsonNode Json(this ToolResult result) => JsonNode.Parse(result.Output)!;

    public static ProcessStartInfo StartInfo(TempFolder folder, string commandLine)
    {
        string[] words = [
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Combine(AppContext.BaseDirectory, "gridcv.dll"),
            .. commandLine.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        var start = new ProcessStartInfo(words[0], words[1..]) { WorkingDirectory = folder.Root };
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("GRIDCV_", StringComparison.Ordinal))
            .ToList())
        {
            start.Environment.Remove(name);
        }

        return start;
    }
}
