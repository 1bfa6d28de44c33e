namespace GridCV.Engine.Numerics;

/// <summary>
/// A best-fit pool of large buffers. Without it the garbage collector lets large arrays pile up while memory is
/// plentiful, and each new array costs a page fault for every few kilobytes.
/// </summary>
/// <param name="headroom">
/// The fraction by which a buffer that replaces a shorter one exceeds the request, so that slowly growing requests
/// do not replace it every time.
/// </param>
internal sealed class LanePool(double headroom)
{
    /// <summary>16 MB. The pages of a block that are never used take no memory.</summary>
    private const int BlockLength = 1 << 18;

    /// <summary>Shortest first.</summary>
    private readonly List<LaneBuffer> _free = [];
    private readonly Lock _gate = new();
    private LaneBuffer _restOfBlock;

    /// <summary>
    /// The shortest free buffer that is long enough. If all are too short, a new one replaces the longest.
    /// </summary>
    public LaneBuffer Rent(int length)
    {
        lock (_gate)
        {
            if (_free.Count > 0)
            {
                var index = Math.Min(CountShorterThan(length), _free.Count - 1);
                var buffer = _free[index];
                _free.RemoveAt(index);
                if (buffer.Length >= length)
                {
                    return buffer;
                }

                length += (int)(length * headroom);
            }

            return Allocate(length);
        }
    }

    public void Return(LaneBuffer buffer)
    {
        lock (_gate)
        {
            _free.Insert(CountShorterThan(buffer.Length), buffer);
        }
    }

    /// <summary>
    /// Small buffers are cut from a block, since every few megabytes of new pinned arrays cause a full collection.
    /// </summary>
    private LaneBuffer Allocate(int length)
    {
        if (length > BlockLength / 16)
        {
            return LaneBuffer.Uninitialized(length);
        }

        var source = length <= _restOfBlock.Length ? _restOfBlock : LaneBuffer.Uninitialized(BlockLength);
        _restOfBlock = source.Slice(length, source.Length - length);
        return source.Slice(0, length);
    }

    /// <summary>A plain loop, since a predicate would allocate inside a fit's iterations.</summary>
    private int CountShorterThan(int length)
    {
        var count = 0;
        while (count < _free.Count && _free[count].Length < length)
        {
            count++;
        }

        return count;
    }
}
