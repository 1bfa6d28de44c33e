using System.Numerics;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// The two arrays in which HDF5 1.10 lists chunks by number: the fixed array, for a dataset of bounded size, and the
/// extensible array, for one with a single unlimited axis.
/// </summary>
internal sealed class ChunkArrays
{
    private readonly Hdf5File _file;
    private readonly int _entrySize;
    private readonly long _pageLength;
    private readonly HashSet<long> _visited = [];

    private ChunkArrays(Hdf5File file, int entrySize, int pageBits)
    {
        _file = file;
        _entrySize = entrySize;
        _pageLength = entrySize >= file.AddressSize && pageBits < 32
            ? 1L << pageBits
            : throw new InvalidDataException("an index has impossible sizes");
    }

    /// <summary>The signature, version, kind of entry and header address with which every block starts.</summary>
    private int PrefixSize => 6 + _file.AddressSize;

    public static IEnumerable<(long Number, Hdf5Bytes Entry)> Fixed(Hdf5File file, long headerAddress)
    {
        var header = file.ReadChecked(headerAddress, 8 + file.LengthSize + file.AddressSize, "FAHD").Skip(2);
        var array = new ChunkArrays(file, entrySize: header.Byte(), pageBits: header.Byte());
        var count = header.Length();
        var address = header.Address();
        if (address == Hdf5Bytes.Undefined)
        {
            return [];
        }

        if (count <= array._pageLength)
        {
            return array.Entries(array.Block(address, count * array._entrySize, "FADB"), first: 0);
        }

        var bitmapSize = (((count - 1) / array._pageLength) + 8) / 8;
        var bitmap = array.Block(address, bitmapSize, "FADB").Take(bitmapSize);
        return array.Pages(address, bitmapSize, first: 0, count, page => IsSet(bitmap, page));
    }

    /// <summary>
    /// The first entries lie in the index block. The others lie in data blocks, which come in sets that double by turns
    /// in the size and the number of their blocks. The index block lists the blocks of the first sets itself.
    /// </summary>
    public static IEnumerable<(long Number, Hdf5Bytes Entry)> Extensible(Hdf5File file, long headerAddress)
    {
        var header = file.ReadChecked(headerAddress, 12 + (6 * file.LengthSize) + file.AddressSize, "EAHD").Skip(2);
        var entrySize = header.Byte();
        var numberBits = header.Byte();
        var ownEntries = header.Byte();
        var minBlockLength = header.Byte();
        var minBlocks = header.Byte();
        var array = new ChunkArrays(file, entrySize, pageBits: header.Byte());
        var address = header.Skip(6 * file.LengthSize).Address();
        var sets = 1 + numberBits - BitOperations.Log2((uint)minBlockLength);
        var ownSets = 2 * BitOperations.Log2((uint)minBlocks);
        if (!BitOperations.IsPow2(minBlockLength) || !BitOperations.IsPow2(minBlocks) || numberBits > 48
            || sets < ownSets)
        {
            throw new InvalidDataException("an index has impossible sizes");
        }

        if (address == Hdf5Bytes.Undefined)
        {
            return [];
        }

        var pointers = (2 * (minBlocks - 1)) + sets - ownSets;
        var index = array.Block(address, (ownEntries * entrySize) + (pointers * file.AddressSize), "EAIB");
        var entries = array.Entries(index.Part(ownEntries * entrySize), first: 0);
        long first = ownEntries;
        for (var number = 0; number < sets; number++)
        {
            var set = new BlockSet(
                first, 1L << (number / 2), (long)minBlockLength << ((number + 1) / 2), (numberBits + 7) / 8);
            entries = entries.Concat(number < ownSets
                ? array.DataBlocks(set, index.Part(set.Blocks * file.AddressSize), default)
                : array.SuperBlock(set, index.Address()));
            first += set.Blocks * set.BlockLength;
        }

        return entries;
    }

    private static bool IsSet(ReadOnlyMemory<byte> bitmap, long bit) =>
        bit / 8 < bitmap.Length && (bitmap.Span[(int)(bit / 8)] & (0x80 >> (int)(bit % 8))) != 0;

    private IEnumerable<(long, Hdf5Bytes)> SuperBlock(BlockSet set, long address)
    {
        if (address == Hdf5Bytes.Undefined)
        {
            return [];
        }

        var bitmapSize = set.BlockLength > _pageLength ? set.Blocks * (((set.BlockLength / _pageLength) + 7) / 8) : 0;
        var block = Block(address, set.NumberSize + bitmapSize + (set.Blocks * _file.AddressSize), "EASB");
        var bitmap = block.Skip(set.NumberSize).Take(bitmapSize);
        return DataBlocks(set, block, bitmap);
    }

    private IEnumerable<(long, Hdf5Bytes)> DataBlocks(BlockSet set, Hdf5Bytes addresses, ReadOnlyMemory<byte> bitmap)
    {
        for (var block = 0L; block < set.Blocks; block++)
        {
            var address = addresses.Address();
            var first = set.First + (block * set.BlockLength);
            var firstPage = block * (set.BlockLength / _pageLength);
            var entries = address == Hdf5Bytes.Undefined ? []
                : set.BlockLength > _pageLength
                    ? Pages(address, set.NumberSize, first, set.BlockLength, page => IsSet(bitmap, firstPage + page))
                : Entries(
                    Block(address, set.NumberSize + (set.BlockLength * _entrySize), "EADB").Skip(set.NumberSize),
                    first);
            foreach (var entry in entries)
            {
                yield return entry;
            }
        }
    }

    /// <summary>The entries of a large block. They follow it in pages, of which only some were written.</summary>
    private IEnumerable<(long, Hdf5Bytes)> Pages(
        long blockAddress, long blockSize, long first, long count, Func<long, bool> isWritten)
    {
        RequireNew(blockAddress + PrefixSize);
        var address = blockAddress + PrefixSize + blockSize + Hdf5File.ChecksumSize;
        for (var page = 0L; page * _pageLength < count; page++)
        {
            var size = Math.Min(_pageLength, count - (page * _pageLength)) * _entrySize;
            var entries = isWritten(page)
                ? Entries(_file.ReadChecked(address, size, ""), first + (page * _pageLength))
                : [];
            foreach (var entry in entries)
            {
                yield return entry;
            }

            address += size + Hdf5File.ChecksumSize;
        }
    }

    private IEnumerable<(long, Hdf5Bytes)> Entries(Hdf5Bytes entries, long first)
    {
        for (var number = first; entries.Left > 0; number++)
        {
            yield return (number, entries.Part(_entrySize));
        }
    }

    /// <summary>The contents of a block, which have this size, without its prefix and checksum.</summary>
    private Hdf5Bytes Block(long address, long size, string signature)
    {
        RequireNew(address);
        return _file.ReadChecked(address, PrefixSize + size, signature).Skip(PrefixSize - signature.Length);
    }

    private void RequireNew(long address)
    {
        if (!_visited.Add(address))
        {
            throw new InvalidDataException("an index leads to one block twice");
        }
    }

    /// <param name="First">The number of the set's first entry.</param>
    /// <param name="Blocks">The data blocks in the set.</param>
    /// <param name="BlockLength">The entries in each.</param>
    /// <param name="NumberSize">The bytes in which a block states the number of its first entry.</param>
    private sealed record BlockSet(long First, long Blocks, long BlockLength, int NumberSize);
}
