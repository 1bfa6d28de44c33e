using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>JPEG pictures, baseline or progressive.</summary>
internal sealed class JpegFormat : FileFormat, IArrayFormat
{
    public override string Name => "a JPEG image";

    public override string Family => "JPEG";

    public override IReadOnlyList<string> Extensions => [".jpg", ".jpeg"];

    public override bool IsOftenACopy => true;

    public override bool Recognises(FileHead head) => head.Bytes is [0xFF, 0xD8, 0xFF, ..];

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        [JpegReader.Read(arrays.File, context)];
}
