using System.Text.Json;
using GridCV.Engine;

[assembly: AssemblyFixture(typeof(GridCV.Formats.Tests.WrittenFleet))]

namespace GridCV.Formats.Tests;

/// <summary>
/// One fleet, saved in many forms by Python's writers. It is written once, by the first test that asks for it.
/// </summary>
public sealed class WrittenFleet : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Lazy<Manifest> _manifest;

    public WrittenFleet() => _manifest = new(() =>
    {
        Writers.Run("write_fleet.py", _folder.Root);
        return JsonSerializer.Deserialize<Manifest>(
            File.ReadAllText(_folder["forms.json"]), JsonSerializerOptions.Web)!;
    });

    internal IReadOnlyList<Form> Forms => _manifest.Value.Forms;

    internal IReadOnlyList<double> Lives => _manifest.Value.Lives;

    /// <summary>The fleet as the writers were given it.</summary>
    internal Dataset Truth =>
        new(5, 7, _manifest.Value.Assets.Select((asset, i) => new Asset($"{i + 1}", asset.Numbers, asset.Values)));

    internal string this[string name] =>
        Forms.Count > 0 ? _folder[name] : throw new InvalidOperationException("Nothing was written.");

    public void Dispose() => _folder.Dispose();

    internal sealed record Form(string Path, ReadOptions Options);

    private sealed record Manifest(Stream[] Assets, double[] Lives, Form[] Forms);

    private sealed record Stream(int[] Numbers, double[] Values);
}
