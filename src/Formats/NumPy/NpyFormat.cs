using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.NumPy;

/// <summary>NumPy's file of one array.</summary>
internal sealed class NpyFormat : FileFormat, IArrayFormat
{
    public override string Name => "a NumPy file";

    public override string Family => "NumPy";

    public override IReadOnlyList<string> Extensions => [".npy"];

    public override bool HoldsArrays => true;

    public override bool Recognises(FileHead head) => head.Bytes is [0x93, .. var rest] && rest.StartsWith("NUMPY"u8);

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        [NpyReader.Read(arrays.File)];
}
