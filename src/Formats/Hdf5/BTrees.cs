using System.Numerics;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>Walks the two kinds of B-tree in which HDF5 indexes links, attributes and chunks.</summary>
internal static class BTrees
{
    /// <summary>The signature, version and type of a version 2 node.</summary>
    private const int NodePrefix = 6;

    /// <summary>The entries of a version 1 tree: each is a key, followed by the address that it describes.</summary>
    public static List<Hdf5Bytes> Version1(Hdf5File file, long root, int keySize)
    {
        var entries = new List<Hdf5Bytes>();
        var visited = new HashSet<long>();
        var headerSize = 8 + (2 * file.AddressSize);
        var entrySize = keySize + file.AddressSize;
        Visit(root, depth: 0);
        return entries;

        void Visit(long address, int depth)
        {
            RequireNew(visited, address, depth);
            var header = file.Read(address, headerSize, "TREE").Skip(1);
            var isLeaf = header.Byte() == 0;
            var node = file.Read(address + headerSize, header.Short() * entrySize);
            while (node.Left > 0)
            {
                var entry = node.Part(entrySize);
                if (isLeaf)
                {
                    entries.Add(entry);
                }
                else
                {
                    Visit(entry.Skip(keySize).Address(), depth + 1);
                }
            }
        }
    }

    /// <summary>The records of a version 2 tree.</summary>
    public static List<Hdf5Bytes> Version2(Hdf5File file, long headerAddress)
    {
        var header = file.ReadChecked(headerAddress, 18 + file.AddressSize + file.LengthSize, "BTHD").Skip(2);
        var nodeSize = header.Number(4);
        var recordSize = header.Short();
        var height = header.Short();
        var root = header.Skip(2).Address();
        if (recordSize == 0 || nodeSize < NodePrefix + Hdf5File.ChecksumSize + recordSize || height > Limits.Depth)
        {
            throw new InvalidDataException($"an index has {height} levels of nodes of {nodeSize} bytes");
        }

        var (countSize, totalSizes) = CounterSizes(file, nodeSize, recordSize, height);
        var records = new List<Hdf5Bytes>();
        var visited = new HashSet<long>();
        if (root != Hdf5Bytes.Undefined)
        {
            Visit(root, header.Short(), height);
        }

        return records;

        void Visit(long address, long count, int level)
        {
            RequireNew(visited, address, height - level);
            var pointerSize = level == 0 ? 0 : file.AddressSize + countSize + totalSizes[level - 1];
            var size = NodePrefix + (count * recordSize) + ((count + 1) * pointerSize);
            var node = file.ReadChecked(address, size, level == 0 ? "BTLF" : "BTIN").Skip(2);
            for (var i = 0; i < count; i++)
            {
                records.Add(node.Part(recordSize));
            }

            while (node.Left > 0)
            {
                var pointer = node.Part(pointerSize);
                Visit(pointer.Address(), pointer.Number(countSize), level - 1);
            }
        }
    }

    /// <summary>The fewest bytes that hold a number.</summary>
    public static int BytesFor(long number) => (BitOperations.Log2((ulong)number) / 8) + 1;

    /// <summary>
    /// A pointer counts the records in its node and, for each level, those in and below it. The counters are as wide as
    /// full nodes would need.
    /// </summary>
    private static (int Own, int[] Totals) CounterSizes(Hdf5File file, long nodeSize, int recordSize, int height)
    {
        var room = nodeSize - NodePrefix - Hdf5File.ChecksumSize;
        var total = room / recordSize;
        var own = BytesFor(total);
        var totals = new int[height + 1];
        for (var level = 1; level <= height; level++)
        {
            var pointerSize = file.AddressSize + own + totals[level - 1];
            var count = (room - pointerSize) / (recordSize + pointerSize);
            total = ((count + 1) * total) + count;
            totals[level] = BytesFor(total);
        }

        return (own, totals);
    }

    private static void RequireNew(HashSet<long> visited, long address, int depth)
    {
        if (!visited.Add(address) || depth > Limits.Depth)
        {
            throw new InvalidDataException("an index leads to one node twice, or has no bottom");
        }
    }
}
