using System.Diagnostics;
using System.Runtime.InteropServices;

namespace GridCV.Engine.Numerics;

/// <summary>
/// A thread's arena allocator: memory is taken from the top of a stack, and released when the innermost open scope is
/// disposed. Once the arena has grown to a fit's needs, iterations allocate nothing.
/// </summary>
/// <remarks>Debug builds fill released memory with NaN, so that any later read of it fails a test.</remarks>
internal sealed class Scratch
{
    private const int MinChunkLength = 1 << 16;

    [ThreadStatic]
    private static Scratch? _current;

    private readonly LanePool _spareChunks = new(headroom: 0.125);

    /// <summary>The stack's memory, bottom first. The chunks above the top are free.</summary>
    private readonly List<LaneBuffer> _chunks;
    private Position _top;
    private int _openScopes;

    private Scratch()
    {
        _chunks = [_spareChunks.Rent(MinChunkLength)];
        WeakSelf = new(this);
    }

    /// <summary>It is made once, so that becoming idle allocates nothing.</summary>
    public WeakReference<Scratch> WeakSelf { get; }

    private static Scratch Current => _current ??= IdleArenas.Take() ?? new Scratch();

    public static Scope Open() => new(Current);

    /// <summary>Uninitialised lanes.</summary>
    public static LaneBuffer Take(int length) => Current.Allocate(length);

    public static LaneBuffer Zeros(int length)
    {
        var buffer = Take(length);
        buffer.Values.Clear();
        return buffer;
    }

    /// <summary>Zeroed doubles.</summary>
    public static Span<double> Doubles(int length) => Zeros(LaneBuffer.LengthFor(length)).Values[..length];

    /// <summary>Uninitialised floats, which start on a cache line.</summary>
    public static Span<float> Floats(int length) => Take(LaneBuffer.LengthForFloats(length)).Floats[..length];

    /// <summary>Uninitialised integers.</summary>
    public static Span<int> Ints(int length) => MemoryMarshal.Cast<float, int>(Floats(length));

    /// <summary>Uninitialised doubles: in the arena, or on the heap if they must outlast the scope.</summary>
    public static Memory<double> OrHeap(int length, bool inScratch) =>
        inScratch ? Take(LaneBuffer.LengthFor(length)).Memory[..length] : GC.AllocateUninitializedArray<double>(length);

    private void BecomeIdle()
    {
        _current = null;
        IdleArenas.Return(this);
    }

    private LaneBuffer Allocate(int length)
    {
        // A wrong length must not move the top, or the arena would fail every later user.
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        if (length > _chunks[_top.Chunk].Length - _top.Offset)
        {
            StartChunk(length);
        }

        var start = _top;
        _top = new Position(start.Chunk, start.Offset + length);
        return _chunks[start.Chunk].Slice(start.Offset, length);
    }

    /// <summary>Continues the stack in the free chunk that best fits a request.</summary>
    private void StartChunk(int length)
    {
        while (_chunks.Count > _top.Chunk + 1)
        {
            _spareChunks.Return(_chunks[^1]);
            _chunks.RemoveAt(_chunks.Count - 1);
        }

        _chunks.Add(_spareChunks.Rent(Math.Max(length, MinChunkLength)));
        _top = new Position(_top.Chunk + 1, 0);
    }

    private void Release(Position newTop)
    {
        PoisonFrom(newTop);
        _top = newTop;
    }

    [Conditional("DEBUG")]
    private void PoisonFrom(Position start)
    {
        for (var chunk = start.Chunk; chunk <= _top.Chunk; chunk++)
        {
            var from = chunk == start.Chunk ? start.Offset : 0;
            var to = chunk == _top.Chunk ? _top.Offset : _chunks[chunk].Length;
            _chunks[chunk].Slice(from, to - from).Values.Fill(double.NaN);
        }
    }

    /// <summary>A point in the stack: a chunk, and the number of lanes before it in that chunk.</summary>
    private readonly record struct Position(int Chunk, int Offset);

    /// <summary>Releases, when disposed, all that was taken since it was opened.</summary>
    public readonly ref struct Scope
    {
        private readonly Scratch _owner;
        private readonly Position _start;

        public Scope(Scratch owner)
        {
            _owner = owner;
            _start = owner._top;
            owner._openScopes++;
        }

        public void Dispose()
        {
            _owner.Release(_start);
            if (--_owner._openScopes == 0 && _start is { Chunk: 0, Offset: 0 })
            {
                _owner.BecomeIdle();
            }
        }
    }
}
