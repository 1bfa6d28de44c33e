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
    /// <summary>Shortest first.</summary>
    private readonly List<LaneBuffer> _free = [];
    private readonly BlockAllocator _allocator = new();
    private readonly Lock _gate = new();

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
        }

        return LaneBuffer.Uninitialized(length, _allocator);
    }

    public void Return(LaneBuffer buffer)
    {
        lock (_gate)
        {
            _free.Insert(CountShorterThan(buffer.Length), buffer);
        }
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
