using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Sheets;
using Parquet;
using Parquet.Schema;

namespace GridCV.Formats.Parquet;

/// <summary>
/// A Parquet file as rows under a header. One group of rows is in memory at a time, and of that only the columns that
/// are asked for.
/// </summary>
internal sealed class ParquetSheet(InputFile file, ReadContext context) : Sheet(file)
{
    private const int MaxGroupRows = 1 << 27;

    public override RowReader Rows()
    {
        var stream = new SynchronousStream(File.Open());
        try
        {
            ParquetChecks.CheckFooter(stream);
            var reader = InputFile.CallLibrary(() => ParquetReader.CreateAsync(stream).GetAwaiter().GetResult());
            return new ParquetRows(reader, [.. ColumnsOf(reader)], stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>pandas stores the numbers of the rows under this name once some rows have been dropped.</summary>
    private static bool IsRowIndex(DataField field, ParquetMeaning meaning) =>
        field.Name == "__index_level_0__" && field.ClrType == typeof(long) && meaning.Kind == ParquetKind.Plain;

    private IEnumerable<ParquetColumn> ColumnsOf(ParquetReader reader)
    {
        var schema = reader.Metadata!.Schema;
        ParquetChecks.CheckNesting(schema);
        var meanings = schema.Where(element => element.Type is not null)
            .ToDictionary(element => element, ParquetMeaning.TakeFrom);
        foreach (var field in InputFile.CallLibrary(() => reader.Schema.GetDataFields()))
        {
            var meaning = meanings[field.SchemaElement!];
            if (ParquetColumn.For(field, meaning) is not { } column)
            {
                context.Notices.Add(
                    File,
                    $"the column {Words.Quote(field.Path.FirstPart)} is left out: its cells are not single values.");
            }
            else if (!IsRowIndex(field, meaning))
            {
                yield return column;
            }
        }
    }

    private sealed class ParquetRows(ParquetReader reader, ParquetColumn[] columns, Stream stream) : RowReader
    {
        private readonly bool[] _isLoaded = new bool[columns.Length];
        private int _group = -1;
        private int _groupRows;
        private int _row = -1;

        private bool IsHeader => _group < 0;

        public override ReadOnlySpan<char> this[int column] =>
            column >= Count ? default : IsHeader ? columns[column].Name.AsSpan().Trim() : Loaded(column).Text(_row);

        public override bool IsEmpty(int column) => column >= Count || (!IsHeader && Loaded(column).IsEmpty(_row));

        public override double? Stored(int column) => column >= Count || IsHeader ? null : Loaded(column).Number(_row);

        public override bool NextOrBlank()
        {
            Count = columns.Length;
            if (++Line == 1)
            {
                return true;
            }

            for (_row++; _row >= _groupRows; _row = 0)
            {
                if (Count == 0 || _group + 1 >= reader.RowGroupCount)
                {
                    Count = 0;
                    return false;
                }

                _groupRows = RowsOf(reader.RowGroups[++_group]);
                Array.Clear(_isLoaded);
            }

            return true;
        }

        public override void Dispose() => stream.Dispose();

        private int RowsOf(ParquetRowGroupReader group)
        {
            var rows = group.RowCount;
            if (rows < 0)
            {
                throw new InvalidDataException($"a group claims {rows:N0} rows");
            }

            var bytes = (double)rows * columns.Length * sizeof(double);
            if (rows > MaxGroupRows || bytes > Limits.Unpacked(stream.Length))
            {
                throw new UnsupportedFileException(
                    $"it has a group of {rows:N0} rows, past the limit for a file of its size",
                    "Write it with groups of at most a million rows");
            }

            Limits.RequireMemory((long)bytes);
            return (int)rows;
        }

        private ParquetColumn Loaded(int column)
        {
            if (!_isLoaded[column])
            {
                var group = reader.RowGroups[_group];
                var chunk = group.GetMetadata(columns[column].Field)?.MetaData;
                ParquetChecks.CheckPages(
                    stream,
                    chunk?.NumValues == _groupRows
                        ? chunk
                        : throw new InvalidDataException("a column does not have all the rows of its group"),
                    columns[column].Name);

                // The library would decode the least and greatest values, by the meaning that it was not given.
                chunk.Statistics = null;
                columns[column].Load(group);
                _isLoaded[column] = true;
            }

            return columns[column];
        }
    }

    /// <summary>The library has only asynchronous methods. Over this stream they finish before they return.</summary>
    private sealed class SynchronousStream(Stream inner) : ForwardStream
    {
        public override bool CanSeek => true;

        public override long Length => inner.Length;

        public override long Position
        {
            get => inner.Position;
            set => inner.Position = value;
        }

        public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

        public override int Read(Span<byte> buffer) => inner.Read(buffer);

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            new(Read(buffer.Span));

        public override Task<int> ReadAsync(
            byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            Task.FromResult(Read(buffer, offset, count));

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
