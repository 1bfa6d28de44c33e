using GridCV.Formats.Context;
using GridCV.Formats.Parsing;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Records;

/// <summary>
/// Finds an asset by the name that another file gives it, which a spreadsheet or a typist may have changed a little.
/// </summary>
internal sealed class AssetNames
{
    private readonly Dictionary<string, int> _exact = [];
    private readonly Dictionary<string, int> _loose = [];

    public AssetNames(IReadOnlyList<string> all)
    {
        All = all;
        foreach (var (position, name) in All.Index())
        {
            var key = Labels.Key(name);
            _exact[name] = position;
            _loose[key] = _loose.ContainsKey(key) ? -1 : position;
        }
    }

    public IReadOnlyList<string> All { get; }

    public static AssetNames Of(Fleet fleet) =>
        new(fleet.Names ?? [.. Enumerable.Range(0, fleet.Count).Select(ArrayStreams.NameAt)]);

    /// <summary>
    /// The asset's position, or -1. Letter case, leading zeros and a file's extension are ignored, unless two
    /// assets differ only in those.
    /// </summary>
    public int Find(string name) =>
        _exact.TryGetValue(name, out var position) || _loose.TryGetValue(Labels.Key(name), out position)
        || (!NumberParser.IsNumber(name)
            && _loose.TryGetValue(Labels.Key(Path.GetFileNameWithoutExtension(name)), out position))
            ? position
            : -1;
}
