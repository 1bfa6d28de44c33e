using System.Buffers.Binary;
using System.IO.Compression;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>Undoes the filters, such as compression, that an HDF5 dataset applies to each chunk.</summary>
internal sealed class Hdf5Filters
{
    private const int Deflate = 1;
    private const int Shuffle = 2;
    private const int Fletcher32 = 3;
    private const int Szip = 4;
    private const int NBit = 5;
    private const int ScaleOffset = 6;
    private const int Lzf = 32000;

    private readonly List<(int Id, string Name, long[] Parameters)> _filters = [];
    private readonly int _chunkBytes;

    /// <summary>Two buffers, so that each filter can read the output of the one before it.</summary>
    private readonly byte[]?[] _buffers = new byte[2][];
    private int _uses;

    /// <param name="message">The dataset's list of filters; null if it has none.</param>
    /// <param name="chunkBytes">The size of a chunk before any filter.</param>
    public Hdf5Filters(Hdf5Bytes? message, int chunkBytes)
    {
        _chunkBytes = chunkBytes;
        if (message is null)
        {
            return;
        }

        var isOld = message.Byte() == 1;
        var count = message.Byte();
        message.Skip(isOld ? 6 : 0);
        while (_filters.Count < count)
        {
            var id = message.Short();
            var nameSize = isOld || id >= 256 ? message.Short() : 0;
            var parameters = message.Skip(2).Short();
            _filters.Add((id, message.Text(nameSize), message.Numbers(parameters, 4)));
            message.Skip(isOld ? 4 * (parameters % 2) : 0);
        }
    }

    /// <summary>A chunk's values, which last until the next call.</summary>
    /// <param name="stored">The chunk as it is in the file.</param>
    /// <param name="skipped">A bit for each filter that was not applied, the first filter's lowest.</param>
    public ReadOnlyMemory<byte> Decode(byte[] stored, long skipped)
    {
        ArraySegment<byte> bytes = stored;
        for (var i = _filters.Count - 1; i >= 0; i--)
        {
            bytes = ((skipped >> i) & 1) == 0 ? Undo(_filters[i], bytes) : bytes;
        }

        return bytes.Count == _chunkBytes
            ? bytes
            : throw new InvalidDataException($"a chunk of {_chunkBytes:N0} bytes holds {bytes.Count:N0}");
    }

    private static int Inflate(ArraySegment<byte> input, Span<byte> output)
    {
        using var zlib = new ZLibStream(new MemoryStream(input.Array!, 0, input.Count), CompressionMode.Decompress);
        return zlib.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
    }

    /// <summary>The filter stores all the values' first bytes, then all their second bytes, and so on.</summary>
    private static int Unshuffle(ReadOnlySpan<byte> input, Span<byte> output, long[] parameters)
    {
        var size = parameters is [> 0 and <= byte.MaxValue and var stated, ..] && input.Length <= output.Length
            ? (int)stated
            : throw new InvalidDataException("a shuffled chunk has an impossible size");
        var count = input.Length / size;
        for (var place = 0; place < size; place++)
        {
            var plane = input.Slice(place * count, count);
            for (var i = 0; i < plane.Length; i++)
            {
                output[(i * size) + place] = plane[i];
            }
        }

        input[(count * size)..].CopyTo(output[(count * size)..]);
        return input.Length;
    }

    /// <summary>h5py's <c>compression="lzf"</c>: runs of literal bytes, and copies of earlier output.</summary>
    private static int ExpandLzf(ReadOnlySpan<byte> input, Span<byte> output)
    {
        var written = 0;
        while (input is [var control, .. var rest])
        {
            var (length, distance, used) = (control >> 5) switch
            {
                0 => (control + 1, 0, control + 1),
                7 when rest is [var more, var low, ..] => (9 + more, ((control & 31) << 8) + low + 1, 2),
                < 7 when rest is [var low, ..] => (2 + (control >> 5), ((control & 31) << 8) + low + 1, 1),
                _ => (0, 0, input.Length),
            };
            if (used > rest.Length || distance > written || length > output.Length - written)
            {
                throw new InvalidDataException("a chunk cannot be decompressed");
            }

            for (var i = 0; i < length; i++, written++)
            {
                output[written] = distance == 0 ? rest[i] : output[written - distance];
            }

            input = rest[used..];
        }

        return written;
    }

    private ArraySegment<byte> Undo((int Id, string Name, long[] Parameters) filter, ArraySegment<byte> input)
    {
        if (filter.Id == Fletcher32)
        {
            var end = input.Count - sizeof(uint);
            return end >= 0
                && Hdf5Checksums.HasFletcher32(input[..end], BinaryPrimitives.ReadUInt32LittleEndian(input[end..]))
                    ? input[..end]
                    : throw new InvalidDataException("the checksum of a chunk is wrong");
        }

        // A filter's output can be a little larger than a chunk: an earlier one may have added a header or a checksum.
        var output =
            _buffers[_uses++ & 1] ??= GC.AllocateUninitializedArray<byte>(_chunkBytes + (_chunkBytes / 64) + 64);
        var length = filter.Id switch
        {
            Deflate => Inflate(input, output),
            Shuffle => Unshuffle(input, output, filter.Parameters),
            NBit => BitPackingFilters.UndoNBit(input, output, filter.Parameters),
            ScaleOffset => BitPackingFilters.UndoScaleOffset(input, output, filter.Parameters),
            Lzf => ExpandLzf(input, output),
            _ => throw new UnsupportedFileException(
                $"it is compressed with the filter {filter.Id}"
                    + (filter.Id == Szip ? " (szip)" : filter.Name is "" ? "" : $" ({Words.Quote(filter.Name)})"),
                "Compress it with gzip instead, for example with h5repack -f GZIP=4"),
        };
        return new ArraySegment<byte>(output, 0, length);
    }
}
