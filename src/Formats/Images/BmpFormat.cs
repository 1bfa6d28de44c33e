using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>Windows bitmaps.</summary>
internal sealed class BmpFormat : FileFormat, IArrayFormat
{
    public override string Name => "a BMP image";

    public override string Family => "BMP";

    public override IReadOnlyList<string> Extensions => [".bmp"];

    public override bool IsOftenACopy => true;

    /// <summary>Two letters are no proof, so the size of the header that follows them is checked too.</summary>
    public override bool Recognises(FileHead head) => head.Bytes.StartsWith("BM"u8) && head.Bytes.Length > 18
        && head.Bytes[14..18] is [12 or 40 or 52 or 56 or 64 or 108 or 124, 0, 0, 0];

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) => [BmpReader.Read(arrays.File)];
}
