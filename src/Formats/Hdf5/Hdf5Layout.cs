namespace GridCV.Formats.Hdf5;

/// <summary>The structures that say where a dataset's chunks are, with their numbers in the format.</summary>
internal enum ChunkIndexKind
{
    BTree1,
    SingleChunk,
    Implicit,
    FixedArray,
    ExtensibleArray,
    BTree2,
}

/// <summary>Where one chunk is stored.</summary>
/// <param name="Address">Its address.</param>
/// <param name="Size">Its size in the file.</param>
/// <param name="SkippedFilters">A bit for each filter that was not applied to it, as when it would not shrink.</param>
internal readonly record struct StoredChunk(long Address, long Size, long SkippedFilters);

/// <summary>Where an HDF5 dataset keeps its values.</summary>
internal abstract record Hdf5Layout
{
    public static Hdf5Layout Read(Hdf5Bytes message)
    {
        const int IsCompact = 0;
        const int IsContiguous = 1;
        const int IsChunked = 2;
        const int IsVirtual = 3;
        var version = message.Byte();
        if (version > 5)
        {
            throw Hdf5File.LaterVersion("layout", version);
        }

        var rank = version < 3 ? message.Byte() : 0;
        var kind = message.Byte();
        message.Skip(version < 3 ? 5 : 0);
        return (kind, version) switch
        {
            (IsCompact, < 3) => new Compact(message.Take(message.Skip(4 * rank).Number(4))),
            (IsCompact, _) => new Compact(message.Take(message.Short())),
            (IsContiguous, _) => new Contiguous(message.Address()),
            (IsChunked, <= 3) => ReadOldChunks(message, version == 3 ? message.Byte() : rank),
            (IsChunked, _) => ReadChunks(message),
            (IsVirtual, _) => new Virtual(message),
            _ => throw new InvalidDataException($"a dataset has the unknown layout {kind}"),
        };
    }

    private static Chunked ReadOldChunks(Hdf5Bytes message, int rank)
    {
        var address = message.Address();
        return new Chunked(ReadLengths(message, rank, 4), ChunkIndexKind.BTree1, address);
    }

    private static Chunked ReadChunks(Hdf5Bytes message)
    {
        var flags = message.Byte();
        var lengths = ReadLengths(message, rank: message.Byte(), size: message.Byte());
        var index = (ChunkIndexKind)message.Byte();

        // The other indexes repeat their parameters in their own headers.
        var parameters = message.Part(index switch
        {
            ChunkIndexKind.SingleChunk => (flags & 2) == 0 ? 0 : message.File.LengthSize + 4,
            ChunkIndexKind.Implicit => 0,
            ChunkIndexKind.FixedArray => 1,
            ChunkIndexKind.ExtensibleArray => 5,
            ChunkIndexKind.BTree2 => 6,
            _ => throw new InvalidDataException($"a dataset has the unknown kind of index {(int)index}"),
        });
        var address = message.Address();
        return new Chunked(lengths, index, address)
        {
            FiltersEdges = (flags & 1) == 0,
            FilteredSingleChunk = index == ChunkIndexKind.SingleChunk && parameters.Left > 0
                ? new StoredChunk(address, parameters.Length(), parameters.Number(4))
                : null,
        };
    }

    /// <summary>The lengths of a chunk. The file lists the size of an element as one more axis.</summary>
    private static long[] ReadLengths(Hdf5Bytes message, int rank, int size) =>
        [.. message.Numbers(rank, size).SkipLast(1)];

    /// <summary>In the object's header.</summary>
    internal sealed record Compact(ReadOnlyMemory<byte> Bytes) : Hdf5Layout;

    /// <summary>In one piece, or in external files.</summary>
    internal sealed record Contiguous(long Address) : Hdf5Layout;

    /// <summary>In other datasets, which an object of the global heap lists.</summary>
    internal sealed record Virtual(Hdf5Bytes HeapReference) : Hdf5Layout;

    /// <summary>In blocks of one shape, each filtered by itself.</summary>
    internal sealed record Chunked(long[] Lengths, ChunkIndexKind Index, long Address) : Hdf5Layout
    {
        /// <summary>False when the chunks that reach past the dataset's edge are stored without filters.</summary>
        public bool FiltersEdges { get; init; } = true;

        public StoredChunk? FilteredSingleChunk { get; init; }
    }
}
