namespace GridCV.Engine.Numerics;

/// <summary>
/// Cuts many small buffers from a few large pinned arrays. Small arrays would get no <see cref="HugePages"/>, and every
/// few megabytes of them would cause a full collection. Any number of threads may use it.
/// </summary>
/// <remarks>A block is freed only with its last buffer, so the buffers should live about equally long.</remarks>
internal sealed class BlockAllocator
{
    /// <summary>16 MB.</summary>
    private const int BlockLength = 1 << 21;

    /// <summary>A longer buffer gets an array of its own, and so do the first ones until they add up to this.</summary>
    private const int SmallLength = BlockLength / 16;

    private readonly Lock _gate = new();
    private ArraySegment<double> _restOfBlock = ArraySegment<double>.Empty;
    private long _smallTotal;

    /// <summary>Uninitialised doubles, which never move.</summary>
    public ArraySegment<double> Allocate(int length)
    {
        if (length > SmallLength || Interlocked.Add(ref _smallTotal, length) <= SmallLength)
        {
            return NewArray(length);
        }

        lock (_gate)
        {
            var source = length <= _restOfBlock.Count ? _restOfBlock : NewArray(BlockLength);
            _restOfBlock = source[length..];
            return source[..length];
        }
    }

    private static double[] NewArray(int length)
    {
        var array = GC.AllocateUninitializedArray<double>(length, pinned: true);
        HugePages.Request(array);
        return array;
    }
}
