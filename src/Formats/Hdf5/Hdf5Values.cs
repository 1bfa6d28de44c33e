using System.Runtime.InteropServices;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// Reads an HDF5 dataset in slabs of whole chunks, so that no chunk is decompressed twice and little is held at once.
/// </summary>
internal static class Hdf5Values
{
    private const long SlabValues = 1 << 18;
    private const long MaxSlabBytes = 1 << 30;

    public static ValueReader Open(NativeDataset dataset, ElementType type) => InputFile.CallLibrary(() =>
    {
        var lengths = dataset.Space.Dimensions.Select(length => (long)length).DefaultIfEmpty(1).ToArray();
        var chunks = dataset.Layout.Class == H5DataLayoutClass.Chunked
            ? dataset.Layout.Chunks.Select(length => (long)length).ToArray()
            : [1];
        if (chunks.Take(lengths.Length).Aggregate((double)type.Size, (bytes, length) => bytes * length)
            is 0 or > MaxSlabBytes)
        {
            throw new InvalidDataException(
                $"the chunks of {dataset.Name} are empty, or past the limit of {MaxSlabBytes >> 30} GB");
        }

        var layer = Math.Max(1, lengths.Skip(1).Aggregate(1L, (count, length) => count * length));
        var height = Math.Max(1, SlabValues / layer / chunks[0]) * chunks[0];
        height = Math.Min(Math.Min(height, Math.Max(lengths[0], 1)), MaxSlabBytes / (layer * type.Size));
        if (height == 0)
        {
            throw new InvalidDataException(
                $"one step along the first axis of {dataset.Name} is past the limit of {MaxSlabBytes >> 30} GB");
        }

        var slab = new byte[height * layer * type.Size];
        return new BlockValues((int)(height * layer), type, number => InputFile.CallLibrary(() =>
        {
            var first = number * height;
            var rest = lengths.Skip(1).Select(length => (ulong)length).ToArray();
            var count = Math.Min(height, lengths[0] - first);
            ulong[] sizes = [(ulong)count, .. rest];
            var selection = count == lengths[0]
                ? null
                : new HyperslabSelection(sizes.Length, [(ulong)first, .. new ulong[rest.Length]], sizes);
            var bytes = slab.AsMemory(0, (int)(count * layer * type.Size));
            Read(dataset, selection, sizes, bytes.Span, type.Size);
            return bytes;
        }));
    });

    /// <summary>The library copies values of the right size as they are.</summary>
    private static void Read(NativeDataset dataset, Selection? selection, ulong[] sizes, Span<byte> bytes, int size)
    {
        // It goes row by row across a slab's chunks, so with its small default cache it would inflate a chunk for every
        // row.
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(int.MaxValue, ulong.MaxValue));
        switch (size)
        {
            case 1: dataset.Read(access, bytes, selection, memoryDims: sizes); break;
            case 2: dataset.Read(access, MemoryMarshal.Cast<byte, ushort>(bytes), selection, memoryDims: sizes); break;
            case 4: dataset.Read(access, MemoryMarshal.Cast<byte, uint>(bytes), selection, memoryDims: sizes); break;
            default: dataset.Read(access, MemoryMarshal.Cast<byte, ulong>(bytes), selection, memoryDims: sizes); break;
        }
    }
}
