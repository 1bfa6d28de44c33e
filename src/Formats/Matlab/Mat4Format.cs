using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Matlab;

/// <summary>MATLAB's oldest format, which has no signature.</summary>
internal sealed class Mat4Format : FileFormat, IArrayFormat
{
    public override string Name => "a MAT file (level 4)";

    public override string Family => "MAT";

    public override IReadOnlyList<string> Extensions => [".mat"];

    public override bool HoldsArrays => true;

    public override bool IsMatlab => true;

    public override bool Recognises(FileHead head) => Mat4Reader.Recognises(head.Bytes);

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) => Mat4Reader.Read(arrays);
}
