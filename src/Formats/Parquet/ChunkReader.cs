using System.IO.Hashing;
using System.Numerics;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Parquet;

/// <summary>Reads one column of a group of rows, from the top down, with one page in memory at a time.</summary>
internal sealed class ChunkReader(Stream stream, ParquetField field)
{
    private ParquetChunk _chunk;
    private long _position;
    private (long[] Values, byte[] Bytes) _dictionary;

    /// <summary>The rows of the current page are those from the first up to the end.</summary>
    private int _first;
    private int _end;
    private long[] _values = [];
    private long[] _levels = [];

    /// <summary>What the current page's values refer to, if they are runs of bytes.</summary>
    public byte[] SharedBytes { get; private set; } = [];

    public void Start(ParquetChunk chunk)
    {
        _chunk = chunk;
        _position = chunk.Start;
        _dictionary = ([], []);
        _first = 0;
        _end = 0;
    }

    /// <summary>The value of a row at or below the last one asked for. Null for an empty cell.</summary>
    public long? ValueAt(int row)
    {
        while (row >= _end)
        {
            ReadPage();
        }

        return field.FullLevel > 0 && _levels[row - _first] != field.FullLevel ? null : _values[row - _first];
    }

    /// <summary>The identifiers are those of PageHeader and its parts in the format's definition.</summary>
    private void ReadPage()
    {
        stream.Position = _position >= 0 && _position < stream.Length ? _position : throw Impossible();
        var header = new ThriftStruct(stream, stream.Length);
        var stored = ReadStored(header);
        var size = header.Number(2) is >= 0 and <= int.MaxValue and var claimed ? (int)claimed : throw Impossible();
        if (size > Math.Min(Limits.Unpacked(stored.Length), Array.MaxLength))
        {
            throw Limits.TooBlank($"a page of {size:N0} bytes");
        }

        if (header.Struct(7) is { } dictionary)
        {
            var values = dictionary.Number(1) is >= 0 and var count && count <= Math.Max(2, size)
                ? new long[count]
                : throw Impossible();
            var page = Expand(_chunk.Codec, stored, size);
            _dictionary = (values, PageValues.Decode(page, PageValues.Plain, field, _dictionary, values));
        }
        else if (header.Struct(5) is { } first)
        {
            var page = Expand(_chunk.Codec, stored, size);
            var levels = field.FullLevel == 0 ? page
                : first.Number(3) == PageValues.Runs ? page.Part(page.Int())
                : throw new UnsupportedFileException(
                    "it marks its empty cells in Parquet's earliest way", "Write it again with a newer program");
            Decode(first.Number(1), first.Number(2), levels, page);
        }
        else if (header.Struct(8) is { } second)
        {
            // Version 2 keeps the levels before the values, and does not compress them.
            var start = new PageBytes(stored, 0, stored.Length);
            start.Take(second.Number(6) ?? 0);
            var levels = start.Part(second.Number(5) ?? 0);
            var codec = second.Number(7) == 0 ? ParquetCodecs.None : _chunk.Codec;
            var page = Expand(codec, new(stored, start.Position, start.Left), size - start.Position);
            Decode(second.Number(1), second.Number(4), levels, page);
        }
        else if (header.Number(1) != 1)
        {
            // Only an index page, of the type 1, may be passed over.
            throw Impossible();
        }
    }

    private byte[] ReadStored(ThriftStruct header)
    {
        var room = Math.Min(stream.Length - stream.Position, Array.MaxLength);
        var stored = header.Number(3) is >= 0 and var size && size <= room ? new byte[size] : throw Impossible();
        stream.ReadExactly(stored);
        _position = stream.Position;
        return header.Number(4) is not { } checksum || (uint)checksum == Crc32.HashToUInt32(stored)
            ? stored
            : throw new InvalidDataException($"a page of the column {Words.Quote(field.Name)} fails its checksum");
    }

    private PageBytes Expand(long codec, ArraySegment<byte> stored, int size)
    {
        if (codec == ParquetCodecs.None)
        {
            return new PageBytes(stored.Array!, stored.Offset, stored.Offset + stored.Count);
        }

        var bytes = size >= 0 ? new byte[size] : throw Impossible();
        ParquetCodecs.Expand(codec, stored, bytes);
        return new PageBytes(bytes, 0, size);
    }

    private void Decode(long? cells, long? encoding, PageBytes levels, PageBytes page)
    {
        var rows = cells >= 0 && cells <= _chunk.Cells - _end ? (int)cells : throw Impossible();
        if (_values.Length < rows)
        {
            Limits.RequireMemory(2L * rows * sizeof(long));
            _values = new long[rows];
            _levels = new long[field.FullLevel > 0 ? rows : 0];
        }

        var filled = rows;
        if (field.FullLevel > 0)
        {
            var own = _levels.AsSpan(0, rows);
            levels.ReadRuns(bits: BitOperations.Log2((uint)field.FullLevel) + 1, own);
            filled = own.ContainsAnyExceptInRange(0, field.FullLevel)
                ? throw PageBytes.Garbled()
                : own.Count(field.FullLevel);
        }

        SharedBytes = PageValues.Decode(page, encoding ?? -1, field, _dictionary, _values.AsSpan(0, filled));

        // The page leaves out the empty cells, so the others are moved to their rows, from the last one back.
        for (var row = rows - 1; filled <= row; row--)
        {
            _values[row] = _levels[row] == field.FullLevel ? _values[--filled] : 0;
        }

        _first = _end;
        _end += rows;
    }

    private InvalidDataException Impossible() =>
        new($"the pages of the column {Words.Quote(field.Name)} have impossible sizes");
}
