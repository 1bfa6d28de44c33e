using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>MATLAB's -v7.3 files, which are HDF5 behind a header of MATLAB's own.</summary>
internal sealed class Mat73Format : FileFormat, IArrayFormat
{
    public override string Name => "a MAT file (v7.3)";

    public override string Family => "MAT";

    public override IReadOnlyList<string> Extensions => [".mat"];

    public override bool HoldsArrays => true;

    public override bool IsMatlab => true;

    public override bool Recognises(FileHead head) =>
        head.Bytes.StartsWith("MATLAB"u8) && Hdf5Format.HasSignature(head);

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        Hdf5Reader.Read(arrays, context);
}
