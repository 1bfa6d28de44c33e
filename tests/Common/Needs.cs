namespace GridCV.Tests;

/// <summary>What a test needs beyond the SDK. A test whose need is not met says so and is skipped.</summary>
internal static class Needs
{
    /// <summary>The folder that holds GridCV.sln.</summary>
    public static string Checkout { get; } = FindCheckout();

    /// <summary>
    /// A path in the folder of public data: the one that GRIDCV_DATA names, or else <c>../shared/data</c>. A relative
    /// name counts from the checkout. <c>.ci/test</c> knows this reason for a skip by its first words.
    /// </summary>
    public static string PublicData(string relative)
    {
        var named = Environment.GetEnvironmentVariable("GRIDCV_DATA");
        var folder = string.IsNullOrEmpty(named) ? Path.Combine("..", "shared", "data") : named;
        var path = Path.GetFullPath(Path.Combine(Checkout, folder, relative));
        Assert.SkipUnless(Path.Exists(path), $"GRIDCV_DATA holds no {relative}. See docs/public-data.md.");
        return path;
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        var path = Candidates(name).FirstOrDefault();
        Assert.SkipWhen(path is null, $"{name} is not installed.");
        return path;
    }

    /// <summary>The first Python on PATH that can import all of the modules.</summary>
    public static string Python(params string[] modules)
    {
        var path = Candidates("python3").Concat(Candidates("python")).FirstOrDefault(
            python => Tool.Run(python, "-c", "import " + string.Join(", ", modules)).ExitCode == 0);
        Assert.SkipWhen(path is null, $"No Python with {string.Join(", ", modules)} is installed.");
        return path;
    }

    private static IEnumerable<string> Candidates(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
            .Where(File.Exists);

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "GridCV.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
