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

    public override bool Recognises(FileHead head) =>
        head.ZipEntries.Any(name => name.EndsWith(".npy", StringComparison.Ordinal))
        && !head.ZipEntries.Any(name => name.StartsWith("xl/", StringComparison.OrdinalIgnoreCase));

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) => NpzReader.Read(arrays);
}
