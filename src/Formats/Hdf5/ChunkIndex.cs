namespace GridCV.Formats.Hdf5;

/// <summary>The chunks of an HDF5 dataset that were written, by their coordinates in the grid of chunks.</summary>
internal sealed class ChunkIndex
{
    private readonly Dictionary<long, StoredChunk> _chunks = [];
    private readonly Hdf5File _file;
    private readonly Hdf5Layout.Chunked _layout;
    private readonly long _chunkBytes;

    /// <summary>The chunks that each axis has room for; <see cref="Hdf5Bytes.Undefined"/> for no limit.</summary>
    private readonly long[] _maxCounts;

    public ChunkIndex(Hdf5File file, Hdf5Layout.Chunked layout, Hdf5Space space, long chunkBytes)
    {
        _file = file;
        _layout = layout;
        _chunkBytes = chunkBytes;
        Counts = [.. space.Lengths.Zip(layout.Lengths, CountAlong)];
        _maxCounts = [.. space.MaxLengths.Zip(layout.Lengths, CountAlong)];
        if (layout.Address != Hdf5Bytes.Undefined)
        {
            Load();
        }
    }

    /// <summary>The chunks along each axis, at the dataset's current size.</summary>
    public long[] Counts { get; }

    /// <summary>The chunk with this row-major number in the current grid; null if it was never written.</summary>
    public StoredChunk? this[long number] => _chunks.TryGetValue(number, out var chunk) ? chunk : null;

    private static long CountAlong(long length, long chunkLength) =>
        length == Hdf5Bytes.Undefined ? length : (length + chunkLength - 1) / chunkLength;

    private void Load()
    {
        var address = _layout.Address;
        var rank = Counts.Length;
        switch (_layout.Index)
        {
            case ChunkIndexKind.BTree1:
                foreach (var entry in BTrees.Version1(_file, address, keySize: 8 + (8 * (rank + 1))))
                {
                    var size = entry.Number(4);
                    var skipped = entry.Number(4);
                    var coordinates = Array.ConvertAll(_layout.Lengths, length => CoordinateOf(entry, length));
                    Add(coordinates, new StoredChunk(entry.Skip(8).Address(), size, skipped));
                }

                break;
            case ChunkIndexKind.BTree2:
                foreach (var record in BTrees.Version2(_file, address))
                {
                    var chunk = ReadEntry(record.Part(record.Left - (8 * rank)));
                    Add(record.Numbers(rank, 8), chunk);
                }

                break;
            case ChunkIndexKind.SingleChunk:
                Add(new long[rank], _layout.FilteredSingleChunk ?? new StoredChunk(address, _chunkBytes, 0));
                break;
            case ChunkIndexKind.Implicit:
                var count = _maxCounts.Aggregate(1.0, (product, along) => product * along);
                _file.PositionOf(address, (long)(count * _chunkBytes));
                for (var number = 0L; number < count; number++)
                {
                    Add(CoordinatesOf(number), new StoredChunk(address + (number * _chunkBytes), _chunkBytes, 0));
                }

                break;
            default:
                var entries = _layout.Index == ChunkIndexKind.FixedArray
                    ? ChunkArrays.Fixed(_file, address)
                    : ChunkArrays.Extensible(_file, address);
                foreach (var (number, entry) in entries)
                {
                    Add(CoordinatesOf(number), ReadEntry(entry));
                }

                break;
        }
    }

    private static long CoordinateOf(Hdf5Bytes key, long chunkLength) =>
        Math.DivRem(key.Number(8), chunkLength) is (var coordinate, 0)
            ? coordinate
            : throw new InvalidDataException("a chunk lies between the places for chunks");

    /// <summary>An address and, if the dataset has filters, a size and the filters that were skipped.</summary>
    private StoredChunk ReadEntry(Hdf5Bytes entry)
    {
        var address = entry.Address();
        return entry.Left == 0
            ? new StoredChunk(address, _chunkBytes, 0)
            : new StoredChunk(address, entry.Number(entry.Left - 4), entry.Number(4));
    }

    /// <summary>
    /// An array numbers the chunks in row-major order over the maximum lengths, not the current ones, so that the
    /// numbers stay as the dataset grows. An unlimited axis is moved to the front.
    /// </summary>
    private long[] CoordinatesOf(long number)
    {
        var slowest = Math.Max(0, Array.IndexOf(_maxCounts, Hdf5Bytes.Undefined));
        var coordinates = new long[Counts.Length];
        for (var axis = Counts.Length - 1; axis >= 0; axis--)
        {
            if (axis != slowest)
            {
                number = _maxCounts[axis] > 0
                    ? Math.DivRem(number, _maxCounts[axis], out coordinates[axis])
                    : throw new InvalidDataException("the index of a dataset does not suit its maximum lengths");
            }
        }

        coordinates[slowest] = number;
        return coordinates;
    }

    private void Add(long[] coordinates, StoredChunk chunk)
    {
        var number = 0L;
        for (var axis = 0; axis < Counts.Length; axis++)
        {
            if ((ulong)coordinates[axis] >= (ulong)Counts[axis])
            {
                return;
            }

            number = (number * Counts[axis]) + coordinates[axis];
        }

        if (chunk.Address != Hdf5Bytes.Undefined && !_chunks.TryAdd(number, chunk))
        {
            throw new InvalidDataException("its index lists a chunk twice");
        }
    }
}
