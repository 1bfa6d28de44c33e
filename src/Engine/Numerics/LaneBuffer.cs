using System.Runtime.InteropServices;

namespace GridCV.Engine.Numerics;

/// <summary>A run of <see cref="Lanes"/> that starts on a cache line, so that no load straddles two.</summary>
internal readonly struct LaneBuffer
{
    /// <summary>The doubles in one <see cref="Lanes"/>.</summary>
    public const int Width = 8;

    public const int LaneBytes = Width * sizeof(double);

    private readonly double[]? _array;
    private readonly int _offset;

    /// <summary>Allocates zeros.</summary>
    public LaneBuffer(int length)
        : this(GC.AllocateArray<double>(DoublesFor(length), pinned: true))
    {
    }

    private unsafe LaneBuffer(ArraySegment<double> pinned)
    {
        fixed (double* start = pinned.AsSpan())
        {
            _offset = pinned.Offset + ((int)(-(nint)start & (LaneBytes - 1)) / sizeof(double));
        }

        _array = pinned.Array;
        Length = (pinned.Count / Width) - 1;
    }

    private LaneBuffer(double[]? array, int offset, int length)
    {
        _array = array;
        _offset = offset;
        Length = length;
    }

    public int Length { get; }

    public long Bytes => (long)Length * LaneBytes;

    public Span<double> Values => _array.AsSpan(_offset, Length * Width);

    /// <summary>The same memory in single precision, two values for each double.</summary>
    public Span<float> Floats => MemoryMarshal.Cast<double, float>(Values);

    public Memory<double> Memory => _array.AsMemory(_offset, Length * Width);

    public Span<Lanes> Span => MemoryMarshal.Cast<double, Lanes>(Values);

    /// <summary>Allocates without clearing, so that pages which are never used take no memory.</summary>
    public static LaneBuffer Uninitialized(int length, BlockAllocator allocator) =>
        new(allocator.Allocate(DoublesFor(length)));

    /// <summary>How many <see cref="Lanes"/> hold this many doubles.</summary>
    public static int LengthFor(int doubles) => (doubles + Width - 1) / Width;

    /// <summary>How many <see cref="Lanes"/> hold this many floats.</summary>
    public static int LengthForFloats(int floats) => LengthFor((floats + 1) / 2);

    /// <summary>One of a series of equal parts.</summary>
    public Span<Lanes> Part(int index, int size) => Span.Slice(index * size, size);

    public LaneBuffer Slice(int start, int length) => new(_array, _offset + (start * Width), length);

    /// <summary>The doubles of one more lane, which leaves room to start on a cache line.</summary>
    private static int DoublesFor(int length) => checked((length + 1) * Width);
}
