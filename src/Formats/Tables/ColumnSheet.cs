using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Columns of one length that are in memory, as rows.</summary>
/// <param name="file">The file that they came from.</param>
/// <param name="columns">The columns.</param>
/// <param name="hasNames">False for a matrix, whose columns have none.</param>
internal sealed class ColumnSheet(InputFile file, IReadOnlyList<Column> columns, bool hasNames = true) : Sheet(file)
{
    public override bool HasSchema => hasNames;

    public override RowReader Rows() => new ColumnRows(columns, hasNames);

    private sealed class ColumnRows(IReadOnlyList<Column> columns, bool hasNames) : RowReader
    {
        /// <summary>The position in the columns, which is -1 at the header.</summary>
        private int Position => (int)Line - (hasNames ? 2 : 1);

        public override ReadOnlySpan<char> this[int column] =>
            column >= Count ? default : Position < 0 ? columns[column].Name : columns[column].Text(Position);

        public override bool IsEmpty(int column) => Stored(column) is null && base.IsEmpty(column);

        public override double? Stored(int column) =>
            column >= Count || Position < 0 ? null : columns[column].Number(Position);

        public override bool NextOrBlank()
        {
            Line++;
            Count = columns is [var first, ..] && Position < first.Length ? columns.Count : 0;
            return Count > 0;
        }

        public override void Dispose()
        {
        }
    }
}
