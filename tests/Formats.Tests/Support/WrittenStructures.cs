using System.Text.Json;
using System.Text.Json.Serialization;

[assembly: AssemblyFixture(typeof(GridCV.Formats.Tests.WrittenStructures))]

namespace GridCV.Formats.Tests;

/// <summary>Files that state their own structure, each with what it should give. Python writes them once.</summary>
public sealed class WrittenStructures : IDisposable
{
    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerOptions.Web) { Converters = { new JsonStringEnumConverter() } };

    private readonly TempFolder _folder = new();
    private readonly Lazy<Case[]> _cases;

    public WrittenStructures() => _cases = new(() =>
    {
        var python = Needs.Python("pandas", "tables", "xarray", "netCDF4", "h5py", "tifffile");
        var script = Path.Combine(Needs.Checkout, "tests", "Formats.Tests", "Writers", "write_structures.py");
        var result = Tool.Run(python, script, _folder.Root);
        Assert.True(result.ExitCode == 0, result.Error);
        return JsonSerializer.Deserialize<Case[]>(File.ReadAllText(_folder["cases.json"]), Json)!;
    });

    internal IReadOnlyList<Case> All => _cases.Value;

    internal string this[string name] =>
        All.Count > 0 ? _folder[name] : throw new InvalidOperationException("Nothing was written.");

    public void Dispose() => _folder.Dispose();

    /// <param name="Kind">The group that it belongs to.</param>
    /// <param name="Path">The file or folder.</param>
    /// <param name="Options">How to read it.</param>
    /// <param name="Shown">The right frames, as <see cref="Files.Shown"/> gives them; null for a refusal.</param>
    /// <param name="Channels">The right channels, if it is a table.</param>
    /// <param name="Words">Words of the notices, or of the refusal.</param>
    internal sealed record Case(
        string Kind, string Path, ReadOptions Options, string? Shown, string[]? Channels, string[] Words);
}
