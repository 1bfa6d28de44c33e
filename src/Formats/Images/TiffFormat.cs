using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>TIFF and BigTIFF, in either byte order.</summary>
internal sealed class TiffFormat : FileFormat, IArrayFormat
{
    public override string Name => "a TIFF image";

    public override string Family => "TIFF";

    public override IReadOnlyList<string> Extensions => [".tif", ".tiff"];

    public override bool Recognises(FileHead head) =>
        head.Bytes is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        [TiffReader.Read(arrays.File, context)];
}
