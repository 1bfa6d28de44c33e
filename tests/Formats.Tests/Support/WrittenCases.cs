using System.Text.Json;

[assembly: AssemblyFixture(typeof(GridCV.Formats.Tests.WrittenCases))]

namespace GridCV.Formats.Tests;

/// <summary>
/// Small files of many kinds, each with what reading it should give. They are written once, by Python.
/// </summary>
public sealed class WrittenCases : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Lazy<Case[]> _cases;

    public WrittenCases() => _cases = new(() =>
    {
        Writers.Run("write_cases.py", _folder.Root);
        return JsonSerializer.Deserialize<Case[]>(File.ReadAllText(_folder["cases.json"]), JsonSerializerOptions.Web)!;
    });

    internal IReadOnlyList<Case> All => _cases.Value;

    internal string this[string name] =>
        All.Count > 0 ? _folder[name] : throw new InvalidOperationException("Nothing was written.");

    public void Dispose() => _folder.Dispose();

    /// <param name="Kind">The group that it belongs to.</param>
    /// <param name="Path">The file or folder.</param>
    /// <param name="Options">How to read it.</param>
    /// <param name="Expected">A plain NumPy file of the right frames; null if it should be refused.</param>
    /// <param name="Tolerance">How far a value may be from the right one.</param>
    /// <param name="Words">Words of the notices, or of the refusal.</param>
    internal sealed record Case(
        string Kind, string Path, ReadOptions Options, string? Expected, double Tolerance, string[] Words);
}
