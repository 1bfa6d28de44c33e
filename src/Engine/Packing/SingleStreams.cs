using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>
/// Streams stored in single precision. A pass is limited by memory bandwidth, so half the bytes take
/// little more than half the time. All arithmetic is still in double precision.
/// </summary>
internal sealed class SingleStreams : PackedStreams
{
    private readonly LaneBuffer[] _values;
    private readonly HoleMasks _masks;

    private SingleStreams(BatchLayout layout, int rows, int columns, BuildContext context)
        : base(layout, rows, columns)
    {
        _values = [.. Enumerable.Range(0, layout.Batches).Select(batch => context.Take((LengthOf(batch) + 1) / 2))];
        _masks = new HoleMasks(layout, Pixels);
    }

    public override long Bytes => base.Bytes / 2;

    /// <summary>
    /// Whether a stream has no holes and loses no bit, as with a camera's counts or a file of 32-bit values.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool HoldExactly(Asset stream)
    {
        foreach (var value in stream.Values.Span)
        {
            if ((float)value != value)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Packs streams a batch at a time, so that they are never all in memory unpacked.</summary>
    /// <returns>Null if a stream is null, or its values are beyond the range of single precision.</returns>
    public static SingleStreams? From(
        Func<int, Asset?> streamAt, BatchLayout layout, int rows, int columns, BuildContext context)
    {
        var packed = new SingleStreams(layout, rows, columns, context);
        return packed.TryPackAll(streamAt, context, packed.TryPack) ? packed : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<Lanes> Read(int batch, int slot)
    {
        var doubles = Scratch.Take(Pixels).Span;
        var values = Values(batch).Slice(slot * doubles.Length, doubles.Length);
        for (var i = 0; i < doubles.Length; i++)
        {
            doubles[i] = Vectors.Widen(values[i]);
        }

        return doubles;
    }

    public override void Mask(int batch, int slot, Span<Lanes> mask) => _masks.Mask(batch, slot, mask);

    public override void Reduce(int batch, FrameAxis axis, Factor factor, Span<Lanes> result) =>
        TryReduceStored(batch, ModeOf(axis, Layout.Frames(batch).Length), factor.Values, factor.Rank, result);

    protected override bool TryReduceStored(
        int batch, Mode mode, ReadOnlySpan<double> factor, int rank, Span<Lanes> result)
    {
        mode.ReduceData<Singles>(Values(batch), factor, rank, result);
        return true;
    }

    private int LengthOf(int batch) => checked(Layout.Frames(batch).Length * Pixels);

    private Span<Singles> Values(int batch) =>
        MemoryMarshal.Cast<Lanes, Singles>(_values[batch].Span)[..LengthOf(batch)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryPack(int batch, Asset[] streams)
    {
        using var scope = Scratch.Open();
        var doubles = Scratch.Take(Pixels).Span;
        var values = Values(batch);
        var largest = Lanes.Zero;
        for (var slot = 0; slot < Layout.Frames(batch).Length; slot++)
        {
            PackedFrame.Gather(streams, Layout.Positions(batch, slot), Pixels, 0, doubles);
            if (_masks.Extract(batch, slot, doubles))
            {
                HasHoles = true;
            }

            for (var i = 0; i < doubles.Length; i++)
            {
                values[(slot * doubles.Length) + i] = Vector256.Narrow(doubles[i].GetLower(), doubles[i].GetUpper());
                largest = Vector512.MaxNative(largest, Vector512.Abs(doubles[i]));
            }
        }

        // Within these limits nothing overflows, and what underflows is under 1e-18 of the largest value.
        return Vectors.MaxLane(largest) is 0 or (> 1e-20 and < 1e38);
    }
}
