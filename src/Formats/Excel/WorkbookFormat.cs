using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Matrices;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Excel;

/// <summary>Excel workbooks, both the zipped .xlsx and the older .xls.</summary>
internal sealed class WorkbookFormat : FileFormat, IArrayFormat, ISheetFormat
{
    public override string Name => "an Excel workbook";

    public override string Family => "Excel";

    public override IReadOnlyList<string> Extensions => [".xlsx", ".xlsm", ".xls"];

    public override bool Recognises(FileHead head) =>
        head.Bytes is [0xD0, 0xCF, 0x11, 0xE0, ..]
        || head.ZipEntries.Any(name => name.StartsWith("xl/", StringComparison.OrdinalIgnoreCase));

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        [MatrixReader.Read(Sheet.OfData(arrays.File, context), context)];

    public Sheet OpenSheet(InputFile file, SheetRequest request, ReadContext context) =>
        Worksheet.Choose(file, request, context);
}
