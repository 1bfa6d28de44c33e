using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Parquet;

/// <summary>A Parquet file as rows under a header. Only the columns that are asked for are decoded.</summary>
internal sealed class ParquetSheet : Sheet
{
    private readonly ParquetFooter _footer;

    /// <summary>The positions of the fields that are shown as columns.</summary>
    private readonly List<int> _shown = [];

    public ParquetSheet(InputFile file, ReadContext context)
        : base(file)
    {
        using var stream = file.Open();
        _footer = new ParquetFooter(stream);
        foreach (var (position, field) in _footer.Fields.Index())
        {
            if (!ParquetColumn.IsReadable(field))
            {
                context.Notices.Add(
                    file, $"the column {Words.Quote(field.Path[0])} is left out: its cells are not single values.");
            }
            else if (!IsRowIndex(field))
            {
                _shown.Add(position);
            }
        }
    }

    public override bool HasSchema => true;

    /// <summary>True to leave line 1 blank if all names are numbers, which a matrix would take for a row.</summary>
    public bool HidesNumberedHeader { get; init; }

    public override RowReader Rows() => new ParquetRows(this, File.Open());

    /// <summary>pandas stores the numbers of the rows under this name once some rows have been dropped.</summary>
    private static bool IsRowIndex(ParquetField field) =>
        field is { Name: "__index_level_0__", Type: ParquetType.Int64, Meaning.Kind: ParquetKind.Plain };

    private sealed class ParquetRows(ParquetSheet sheet, Stream stream) : RowReader
    {
        private readonly ParquetColumn[] _columns =
        [
            .. sheet._shown.Select(position => sheet._footer.Fields[position])
                .Select(field => new ParquetColumn(field, new ChunkReader(stream, field))),
        ];

        private int _group = -1;
        private int _groupRows;
        private int _row = -1;

        private bool IsHeader => _group < 0;

        public override ReadOnlySpan<char> this[int column] =>
            column >= Count ? default : IsHeader ? _columns[column].Name.AsSpan().Trim() : _columns[column].Text(_row);

        public override bool IsEmpty(int column) => column >= Count || (!IsHeader && _columns[column].IsEmpty(_row));

        public override double? Stored(int column) =>
            column >= Count || IsHeader ? null : _columns[column].Number(_row);

        public override bool NextOrBlank()
        {
            Count = _columns.Length;
            if (++Line == 1)
            {
                var isHidden = sheet.HidesNumberedHeader && _columns.All(column => NumberParser.IsNumber(column.Name));
                Count = isHidden ? 0 : Count;
                return true;
            }

            for (_row++; _row >= _groupRows; _row = 0)
            {
                if (Count == 0 || _group + 1 >= sheet._footer.Groups.Count)
                {
                    Count = 0;
                    return false;
                }

                var group = sheet._footer.Groups[++_group];
                _groupRows = group.Rows;
                foreach (var (column, position) in _columns.Zip(sheet._shown))
                {
                    column.Reader.Start(group.Chunks[position]);
                }
            }

            return true;
        }

        public override void Dispose() => stream.Dispose();
    }
}
