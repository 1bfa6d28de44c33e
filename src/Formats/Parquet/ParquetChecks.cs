using System.Buffers.Binary;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using Parquet.Meta;

namespace GridCV.Formats.Parquet;

/// <summary>
/// Checks a Parquet file's sizes before the library reads it, because that allocates whatever they claim and recurses
/// as deeply as they nest.
/// </summary>
internal static class ParquetChecks
{
    private const int TailSize = 8;

    /// <summary>The description of the table comes last, so a file that is cut off has lost it.</summary>
    public static void CheckFooter(Stream stream)
    {
        Span<byte> tail = stackalloc byte[TailSize];
        var end = Math.Max(0, stream.Length - TailSize);
        stream.Position = end;
        stream.ReadExactly(tail);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        if (!tail.EndsWith("PAR1"u8) || length > end)
        {
            throw new EndOfStreamException();
        }

        stream.Position = end - length;
        _ = new ThriftStruct(stream, end);
    }

    /// <summary>The schema lists its tree of fields depth first, each with the number of its children.</summary>
    public static void CheckNesting(List<SchemaElement> schema)
    {
        var open = new Stack<int>();
        foreach (var element in schema)
        {
            while (open.TryPop(out var left))
            {
                if (left > 0)
                {
                    open.Push(left - 1);
                    break;
                }
            }

            open.Push(element.NumChildren ?? 0);
            if (open.Count > Limits.Depth)
            {
                throw new UnsupportedFileException(
                    $"its columns nest past the limit of {Limits.Depth} levels", "Save it as a flat table");
            }
        }
    }

    /// <summary>Walks the pages of one column in one group of rows.</summary>
    public static void CheckPages(Stream stream, ColumnMetaData chunk, string name)
    {
        long?[] starts = [chunk.DictionaryPageOffset, chunk.DataPageOffset, chunk.IndexPageOffset];
        var position = starts.Where(start => start != 0).Min() ?? -1;
        for (var left = chunk.NumValues; left > 0;)
        {
            stream.Position = position >= 0 && position < stream.Length ? position : throw Impossible(name);

            // The identifiers are those of PageHeader in the format's definition.
            var header = new ThriftStruct(stream, stream.Length);
            var size = header.Number(2);
            var storedSize = header.Number(3);
            var page = header.Struct(5) ?? header.Struct(8);
            var values = (page ?? header.Struct(7))?.Number(1) ?? -1;
            if (storedSize < 0 || storedSize > stream.Length - stream.Position || size < 0 || values < 0
                || values > (page is null ? size : left))
            {
                throw Impossible(name);
            }

            if (size > Limits.Unpacked(storedSize))
            {
                throw Limits.TooBlank($"a page of {size:N0} bytes");
            }

            // The library would misread such values: it decodes them with no bits each.
            if (page?.Number(page == header.Struct(5) ? 2 : 4) == (long)Encoding.RLE)
            {
                throw new UnsupportedFileException(
                    $"the column {Words.Quote(name)} holds true and false in run-length encoding",
                    "Write it with version 1 of Parquet's data pages, or as 1 and 0");
            }

            left -= page is null ? 0 : values;
            position = stream.Position + storedSize;
        }
    }

    private static InvalidDataException Impossible(string name) =>
        new($"the pages of the column {Words.Quote(name)} have impossible sizes");
}
