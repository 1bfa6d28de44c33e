using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>Portable Network Graphics.</summary>
internal sealed class PngFormat : FileFormat, IArrayFormat
{
    public override string Name => "a PNG image";

    public override string Family => "PNG";

    public override IReadOnlyList<string> Extensions => [".png"];

    public override bool Recognises(FileHead head) => head.Bytes is [0x89, .. var rest] && rest.StartsWith("PNG"u8);

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        [PngReader.Read(arrays.File)];
}
