using GridCV.Formats.Arrays;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// Reads a chunked HDF5 dataset in slabs along its first axis. A slab is as high as a chunk, so that no chunk is
/// decompressed twice and little is held at once.
/// </summary>
internal sealed class ChunkedValues
{
    private const long MaxBytes = 1 << 30;
    private const string SmallerChunks = "Save it with smaller chunks, and with the assets or the frames first";

    private readonly Hdf5Dataset _dataset;
    private readonly Hdf5Layout.Chunked _layout;
    private readonly Hdf5Filters _filters;
    private readonly ChunkIndex _index;
    private readonly long[] _lengths;

    /// <summary>The bytes from one position on each axis to the next, in the dataset and in a chunk.</summary>
    private readonly long[] _steps;
    private readonly long[] _chunkSteps;
    private readonly long _height;
    private readonly byte[] _slab;

    private ChunkedValues(Hdf5Dataset dataset, Hdf5Layout.Chunked layout)
    {
        var size = dataset.Type.Size;
        _dataset = dataset;
        _layout = layout;
        _lengths = dataset.Space.Lengths;
        if (layout.Lengths.Length != _lengths.Length || _lengths is [] || layout.Lengths.Contains(0))
        {
            throw new InvalidDataException("the chunks of a dataset do not have its axes");
        }

        var file = dataset.Header.File;
        var chunkBytes = layout.Lengths.Aggregate((double)size, (bytes, length) => bytes * length);
        var maxBytes = Math.Min(MaxBytes, Limits.Unpacked(file.Input.Length));
        _steps = Steps(_lengths, size);
        if (chunkBytes > maxBytes || _steps[0] > maxBytes)
        {
            throw new UnsupportedFileException(
                $"a chunk, or one step along the first axis, is past the limit of {maxBytes >> 20:N0} MB",
                SmallerChunks);
        }

        _chunkSteps = Steps(layout.Lengths, size);
        _filters = new Hdf5Filters(dataset.Header.Find(Hdf5Message.Filters), (int)chunkBytes);
        _index = new ChunkIndex(file, layout, dataset.Space, (long)chunkBytes);
        _height = Math.Min(Math.Min(layout.Lengths[0], _lengths[0]), MaxBytes / _steps[0]);
        _slab = GC.AllocateUninitializedArray<byte>((int)(_height * _steps[0]));
    }

    /// <summary>Opens a dataset that has at least one value.</summary>
    public static ValueReader Open(Hdf5Dataset dataset, Hdf5Layout.Chunked layout, ElementType type)
    {
        var values = new ChunkedValues(dataset, layout);
        return new BlockValues(values._slab.Length / type.Size, type, values.LoadSlab);
    }

    /// <summary>The bytes of a dataset that has so many, and at least one.</summary>
    public static byte[] ReadAll(Hdf5Dataset dataset, Hdf5Layout.Chunked layout, int size)
    {
        var values = new ChunkedValues(dataset, layout);
        var bytes = new byte[size];
        for (var at = 0; at < size; at += values._slab.Length)
        {
            var slab = values.LoadSlab(at / values._slab.Length).Span;
            slab[..Math.Min(slab.Length, size - at)].CopyTo(bytes.AsSpan(at));
        }

        return bytes;
    }

    private static long[] Steps(long[] lengths, long size) =>
        [.. lengths.Select((_, axis) => lengths.Skip(axis + 1).Aggregate(size, (step, length) => step * length))];

    private Memory<byte> LoadSlab(long number)
    {
        var top = number * _height;
        var bottom = Math.Min(top + _height, _lengths[0]);
        var chunksInLayer = _index.Counts.Skip(1).Aggregate(1L, (count, along) => count * along);
        var first = top / _layout.Lengths[0] * chunksInLayer;
        var end = (((bottom - 1) / _layout.Lengths[0]) + 1) * chunksInLayer;
        var isFilled = false;
        for (var chunk = first; chunk < end && !isFilled; chunk++)
        {
            if (_index[chunk] is null)
            {
                _dataset.Fill(_slab);
                isFilled = true;
            }
        }

        for (var chunk = first; chunk < end; chunk++)
        {
            if (_index[chunk] is { } stored)
            {
                Place(chunk, stored, top, bottom);
            }
        }

        return _slab;
    }

    /// <summary>Copies the part of a chunk that lies inside the dataset, and between these layers.</summary>
    private void Place(long number, StoredChunk stored, long top, long bottom)
    {
        Span<long> extents = stackalloc long[_lengths.Length];
        var source = 0L;
        var target = -top * _steps[0];
        var isEdge = false;
        for (var axis = _lengths.Length - 1; axis >= 0; axis--)
        {
            number = Math.DivRem(number, _index.Counts[axis], out var coordinate);
            var corner = coordinate * _layout.Lengths[axis];
            var start = Math.Max(corner, axis == 0 ? top : 0);
            var end = corner + _layout.Lengths[axis];
            isEdge |= end > _lengths[axis];
            extents[axis] = Math.Min(end, axis == 0 ? bottom : _lengths[axis]) - start;
            source += (start - corner) * _chunkSteps[axis];
            target += start * _steps[axis];
        }

        var skipped = isEdge && !_layout.FiltersEdges ? -1 : stored.SkippedFilters;
        var bytes = _filters.Decode(_dataset.Header.File.Load(stored.Address, stored.Size), skipped);
        Copy(bytes.Span[(int)source..], _slab.AsSpan((int)target), extents, axis: 0);
    }

    private void Copy(ReadOnlySpan<byte> source, Span<byte> target, ReadOnlySpan<long> extents, int axis)
    {
        // Where the chunk spans all later axes, the rest is one run.
        if (_layout.Lengths.AsSpan(axis + 1).SequenceEqual(_lengths.AsSpan(axis + 1)))
        {
            source[..(int)(extents[axis] * _steps[axis])].CopyTo(target);
            return;
        }

        for (var i = 0; i < extents[axis]; i++)
        {
            Copy(source[(int)(i * _chunkSteps[axis])..], target[(int)(i * _steps[axis])..], extents, axis + 1);
        }
    }
}
