using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Matlab;

/// <summary>MATLAB's -v6 and -v7 files.</summary>
internal sealed class Mat5Format : FileFormat, IArrayFormat
{
    public override string Name => "a MAT file (level 5)";

    public override string Family => "MAT";

    public override IReadOnlyList<string> Extensions => [".mat"];

    public override bool HoldsArrays => true;

    public override bool IsMatlab => true;

    public override bool Recognises(FileHead head) =>
        head.Bytes.Length >= 128
        && head.Bytes[124..128] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) => Mat5Reader.Read(arrays);
}
