using System.Diagnostics;

namespace GridCV.Server.Tests;

/// <summary>Runs the samples that call the API.</summary>
internal static class Samples
{
    /// <summary>Runs one on the folder's fleet. It must succeed, and its output is returned.</summary>
    public static string Run(string interpreter, string sample, Caller caller, TempFolder folder, string grid)
    {
        var result = Try(interpreter, sample, caller, folder, grid);
        Assert.True(result.ExitCode == 0, result.Output + result.Error);
        return result.Output;
    }

    public static ToolResult Try(string interpreter, string sample, Caller caller, TempFolder folder, string grid)
    {
        var script = Path.Combine(Needs.Checkout, "samples", "http", sample);
        var server = caller.Address.GetLeftPart(UriPartial.Authority);
        return Tool.Run(
            new ProcessStartInfo(
                interpreter, [script, server, "fleet.npy", "fleet-lives.csv", "today.npy", Forms.Options(grid)])
            {
                WorkingDirectory = folder.Root,
                Environment = { ["GRIDCV_TOKEN"] = caller.Bearer, ["no_proxy"] = caller.Address.Host },
            });
    }
}
