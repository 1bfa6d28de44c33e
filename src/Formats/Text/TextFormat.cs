using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Matrices;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Text;

/// <summary>Delimited text, such as CSV.</summary>
internal sealed class TextFormat : FileFormat, IArrayFormat, ISheetFormat
{
    public override string Name => "a text file";

    public override string Family => "text";

    public override IReadOnlyList<string> Extensions => [".csv", ".tsv", ".txt", ".dat", ".asc", ".tab"];

    public override bool Recognises(FileHead head) => TextEncodings.IsText(head.Bytes);

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        [MatrixReader.Read(Sheet.OfData(arrays.File, context), context)];

    public Sheet OpenSheet(InputFile file, SheetRequest request, ReadContext context) =>
        new TextSheet(file, request.Separator, context);
}
