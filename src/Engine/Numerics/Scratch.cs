using System.Runtime.InteropServices;

namespace GridCV.Engine;

/// <summary>
/// A thread's working memory, handed out like a stack. Once it has grown to a fit's needs, iterations allocate nothing.
/// What is taken is valid until the innermost open scope is disposed.
/// </summary>
internal sealed class Scratch
{
    private const int ShortestChunk = 1 << 16;

    /// <summary>
    /// Between pieces of work the memory waits here for any thread, so there is only as much as runs at once. The
    /// references are weak, so that an idle process can give it up.
    /// </summary>
    private static readonly Stack<WeakReference<Scratch>> Idle = new();

    [ThreadStatic]
    private static Scratch? _current;

    private readonly WeakReference<Scratch> _self;
    private readonly List<LaneBuffer> _chunks = [LaneBuffer.Uninitialized(ShortestChunk)];
    private int _chunk;
    private int _used;
    private int _depth;

    private Scratch() => _self = new(this);

    private static Scratch Current => _current ??= Wake();

    public static Scope Open() => new(Current);

    public static (int Chunk, int Used) Mark() => (Current._chunk, Current._used);

    /// <summary>
    /// Gives back all that was taken since the mark, for a loop whose last pass must keep what it took.
    /// </summary>
    public static void Rewind((int Chunk, int Used) mark) => (Current._chunk, Current._used) = mark;

    /// <summary>Lanes holding whatever was there before.</summary>
    public static LaneBuffer Take(int length) => Current.Next(length);

    public static LaneBuffer Zeros(int length)
    {
        var buffer = Take(length);
        buffer.Values.Clear();
        return buffer;
    }

    /// <summary>Zeroed doubles.</summary>
    public static Span<double> Doubles(int length) => Zeros(LaneBuffer.LengthFor(length)).Values[..length];

    /// <summary>
    /// Doubles holding whatever was there before: here, or on the heap for those that must outlast the scope.
    /// </summary>
    public static Memory<double> OrHeap(int length, bool inScratch) =>
        inScratch ? Take(LaneBuffer.LengthFor(length)).Memory[..length] : GC.AllocateUninitializedArray<double>(length);

    private static Scratch Wake()
    {
        lock (Idle)
        {
            while (Idle.TryPop(out var idle))
            {
                if (idle.TryGetTarget(out var scratch))
                {
                    return scratch;
                }
            }
        }

        return new Scratch();
    }

    private LaneBuffer Next(int length)
    {
        if (_used + length > _chunks[_chunk].Length)
        {
            Advance(length);
        }

        _used += length;
        return _chunks[_chunk].Slice(_used - length, length);
    }

    /// <summary>
    /// Moves to the shortest unused chunk that is long enough, or to a new one in place of the longest.
    /// </summary>
    private void Advance(int length)
    {
        _chunk = _chunk + 1;
        _used = 0;
        CollectionsMarshal.AsSpan(_chunks)[_chunk..].Sort(static (x, y) => x.Length.CompareTo(y.Length));
        var best = _chunk;
        while (best < _chunks.Count - 1 && _chunks[best].Length < length)
        {
            best++;
        }

        if (best == _chunks.Count)
        {
            _chunks.Add(LaneBuffer.Uninitialized(Math.Max(length, ShortestChunk)));
        }
        else if (_chunks[best].Length < length)
        {
            _chunks[best] = LaneBuffer.Uninitialized(length + (length / 8));
        }

        (_chunks[_chunk], _chunks[best]) = (_chunks[best], _chunks[_chunk]);
    }

    private void Rest()
    {
        _current = null;
        lock (Idle)
        {
            Idle.Push(_self);
        }
    }

    public readonly ref struct Scope
    {
        private readonly Scratch _owner;
        private readonly int _chunk;
        private readonly int _used;

        public Scope(Scratch owner)
        {
            _owner = owner;
            _chunk = owner._chunk;
            _used = owner._used;
            owner._depth++;
        }

        public void Dispose()
        {
            _owner._chunk = _chunk;
            _owner._used = _used;
            if (--_owner._depth == 0 && _chunk == 0 && _used == 0)
            {
                _owner.Rest();
            }
        }
    }
}
