using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.NumPy;

/// <summary>NumPy's zip archive of arrays.</summary>
internal sealed class NpzFormat : FileFormat, IArrayFormat
{
    public override string Name => "a NumPy archive";

    public override string Family => "NumPy";

    public override IReadOnlyList<string> Extensions => [".npz"];

    public override bool HoldsArrays => true;

    public override bool Recognises(FileHead head)
    {
        var files =
            head.ZipEntries.Where(name => !name.EndsWith('/') && !name.Split('/').Any(FileNames.IsHidden)).ToList();
        var arrays = files.FindAll(name => name.EndsWith(".npy", StringComparison.Ordinal));
        return arrays.Count > 0 && !files.Exists(name => name.StartsWith("xl/", StringComparison.OrdinalIgnoreCase))
            && (FileNames.Extension(head.Name) == ".npz" || !IsZippedFolder(files, arrays));
    }

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) => NpzReader.Read(arrays);

    /// <summary>True when the arrays are a few among other files, or are numbered or spread over folders.</summary>
    private static bool IsZippedFolder(List<string> files, List<string> arrays) => 2 * arrays.Count < files.Count
        || (arrays.TrueForAll(name => name.Contains('/', StringComparison.Ordinal))
            && (arrays.DistinctBy(Path.GetDirectoryName).Count() > 1
                || arrays.TrueForAll(name => FileNames.Stem(name).Any(char.IsAsciiDigit))));
}
