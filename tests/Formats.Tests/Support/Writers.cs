namespace GridCV.Formats.Tests;

/// <summary>Runs the Python scripts that write files with scipy, h5py, tifffile, Pillow and openpyxl.</summary>
internal static class Writers
{
    private static readonly Lazy<string> Python = new(
        () => Needs.Python("numpy", "scipy.io", "h5py", "tifffile", "PIL", "openpyxl"));

    public static void Run(string script, string folder)
    {
        var result =
            Tool.Run(Python.Value, Path.Combine(Needs.Checkout, "tests", "Formats.Tests", "Writers", script), folder);
        Assert.True(result.ExitCode == 0, result.Error);
    }
}
