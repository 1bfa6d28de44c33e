using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Matrices;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Parquet;

/// <summary>Apache Parquet: a table that is stored by column, in groups of rows.</summary>
internal sealed class ParquetFormat : FileFormat, IArrayFormat, ISheetFormat
{
    public override string Name => "a Parquet file";

    public override string Family => "Parquet";

    public override IReadOnlyList<string> Extensions => [".parquet", ".pq"];

    public override bool IsOftenACopy => true;

    /// <summary>
    /// A text file may start with the same four letters, but not with the control character after them.
    /// </summary>
    public override bool Recognises(FileHead head) =>
        head.Bytes.StartsWith("PAR1"u8) && head.Bytes[4..] is [< 0x20 and not (9 or 10 or 13), ..];

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        [MatrixReader.Read(new ParquetSheet(arrays.File, context) { HidesNumberedHeader = true }, context)];

    public Sheet OpenSheet(InputFile file, SheetRequest request, ReadContext context) =>
        new ParquetSheet(file, context);
}
