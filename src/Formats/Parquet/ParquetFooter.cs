using System.Buffers.Binary;
using GridCV.Formats.Files;

namespace GridCV.Formats.Parquet;

/// <summary>How a Parquet column stores its values, with the numbers of the format's definition.</summary>
internal enum ParquetType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    Bytes,
    FixedBytes,
}

/// <summary>A column as the schema describes it.</summary>
/// <param name="Path">Its name, after those of the structs that it lies in.</param>
/// <param name="Type">How it is stored.</param>
/// <param name="Size">The bytes in a value, for the types that have a fixed number.</param>
/// <param name="Meaning">What the stored values stand for.</param>
/// <param name="FullLevel">The definition level of a cell that is not empty: the optional steps in its path.</param>
/// <param name="IsRepeated">True for a part of a list or a map.</param>
internal sealed record ParquetField(
    string[] Path, ParquetType Type, int Size, ParquetMeaning Meaning, int FullLevel, bool IsRepeated)
{
    public string Name { get; } = string.Join('.', Path);
}

/// <summary>The pages of one column in one group of rows: their codec, their cells, and where they start.</summary>
internal readonly record struct ParquetChunk(long Codec, long Cells, long Start);

/// <summary>The description of the table, which ends a Parquet file.</summary>
internal sealed class ParquetFooter
{
    private const int TailSize = 8;
    private const int MaxGroupRows = 1 << 27;

    public ParquetFooter(Stream stream)
    {
        // A file that is cut off has lost its footer.
        Span<byte> tail = stackalloc byte[TailSize];
        var end = Math.Max(0, stream.Length - TailSize);
        stream.Position = end;
        stream.ReadExactly(tail);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        stream.Position = tail.EndsWith("PAR1"u8) && length <= end ? end - length : throw new EndOfStreamException();
        var file = new ThriftStruct(stream, end);
        if (file.Struct(8) is not null)
        {
            throw new UnsupportedFileException("its columns are encrypted", "Save it without encryption");
        }

        var schema = new Queue<ThriftStruct>(file.Structs(2));
        AddFields(schema, schema.TryDequeue(out var root) ? root : throw ThriftStruct.Garbled(), [], 0, false);
        Groups = file.Structs(4).ConvertAll(group => GroupOf(group, stream.Length));
    }

    public List<ParquetField> Fields { get; } = [];

    /// <summary>The groups of rows, each with a chunk for every field.</summary>
    public List<(int Rows, ParquetChunk[] Chunks)> Groups { get; }

    private static ParquetChunk ChunkOf(ThriftStruct column)
    {
        if (column.Text(1) is { Length: > 0 })
        {
            throw new UnsupportedFileException("it only describes other files", "Name the folder that holds them");
        }

        // Some writers give 0 as the place of a dictionary page that they do not have.
        var chunk = column.Struct(3) ?? throw ThriftStruct.Garbled();
        long?[] starts = [chunk.Number(9), chunk.Number(11)];
        return new(chunk.Number(4) ?? -1, chunk.Number(5) ?? -1, starts.Where(start => start != 0).Min() ?? -1);
    }

    /// <summary>The schema lists its tree of fields depth first, each with the number of its children.</summary>
    private void AddFields(Queue<ThriftStruct> schema, ThriftStruct parent, string[] above, int level, bool isInList)
    {
        const int Required = 0;
        const int Repeated = 2;
        if (above.Length >= Limits.Depth)
        {
            throw new UnsupportedFileException(
                $"its columns nest past the limit of {Limits.Depth} levels", "Save it as a flat table");
        }

        for (var left = parent.Number(5); left > 0; left--)
        {
            var element = schema.TryDequeue(out var next) ? next : throw ThriftStruct.Garbled();
            string[] path = [.. above, element.Text(4) ?? throw ThriftStruct.Garbled()];
            var fullLevel = level + (element.Number(3) is null or Required ? 0 : 1);
            var isRepeated = isInList || element.Number(3) == Repeated;
            if (element.Number(5) > 0 || element.Number(1) is not { } number)
            {
                AddFields(schema, element, path, fullLevel, isRepeated);
                continue;
            }

            var type = number is >= 0 and <= (long)ParquetType.FixedBytes
                ? (ParquetType)number
                : throw ThriftStruct.Garbled();
            var size = type switch
            {
                ParquetType.Int32 or ParquetType.Float => 4,
                ParquetType.Int96 => 12,
                ParquetType.FixedBytes =>
                    element.Number(2) is >= 0 and <= int.MaxValue and var own ? (int)own : throw ThriftStruct.Garbled(),
                _ => 8,
            };
            Fields.Add(new ParquetField(path, type, size, ParquetMeaning.Of(element), fullLevel, isRepeated));
        }
    }

    private (int Rows, ParquetChunk[] Chunks) GroupOf(ThriftStruct group, long fileLength)
    {
        ParquetChunk[] chunks = [.. group.Structs(1).Select(ChunkOf)];
        if (group.Number(3) is not (>= 0 and var rows) || chunks.Length != Fields.Count
            || chunks.Zip(Fields).Any(column => !column.Second.IsRepeated && column.First.Cells != rows))
        {
            throw new InvalidDataException("a column does not have all the rows of its group");
        }

        return rows <= MaxGroupRows && (double)rows * chunks.Length * sizeof(double) <= Limits.Unpacked(fileLength)
            ? ((int)rows, chunks)
            : throw new UnsupportedFileException(
                $"it has a group of {rows:N0} rows, past the limit for a file of its size",
                "Write it with groups of at most a million rows");
    }
}
