using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine;

/// <summary>
/// Streams without holes, stored in single precision. A pass waits on memory more than on arithmetic, so half the bytes are read
/// in little more than half the time. All sums are still made in double precision.
/// </summary>
internal sealed class SingleStreams : PackedStreams
{
    private readonly LaneBuffer[] _values;

    private SingleStreams(BatchLayout layout, int rows, int columns, BuildContext context)
        : base(layout, rows, columns) =>
        _values = [.. Enumerable.Range(0, layout.Batches).Select(batch => context.Take((LengthOf(batch) + 1) / 2))];

    public override long Bytes => base.Bytes / 2;

    /// <summary>Whether a stream has no holes and loses no bit, as with a camera's counts or a file of 32-bit values.</summary>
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

    /// <summary>Packs streams as they are made, a batch at a time.</summary>
    /// <returns>Null if one of them cannot be made, or its values are beyond the range of single precision.</returns>
    public static SingleStreams? From(Func<int, Asset?> make, BatchLayout layout, int rows, int columns, BuildContext context)
    {
        var packed = new SingleStreams(layout, rows, columns, context);
        return packed.Fill(make, context, packed.TryPack) ? packed : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<Lanes> Read(int batch, int slot)
    {
        var wide = Scratch.Take(Pixels).Span;
        var values = Values(batch).Slice(slot * wide.Length, wide.Length);
        for (var i = 0; i < wide.Length; i++)
        {
            wide[i] = Vectors.Widen(values[i]);
        }

        return wide;
    }

    public override void Mask(int batch, int slot, Span<Lanes> mask) => mask[..Pixels].Fill(Layout.Seen(batch)[slot]);

    public override void Reduce(int batch, FrameAxis axis, Factor factor, Span<Lanes> result) =>
        ModeOf(axis, Layout.Frames(batch).Length).ReduceData<Singles>(Values(batch), factor.Values, factor.Rank, result);

    private int LengthOf(int batch) => checked(Layout.Frames(batch).Length * Pixels);

    private Span<Singles> Values(int batch) => MemoryMarshal.Cast<Lanes, Singles>(_values[batch].Span)[..LengthOf(batch)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryPack(int batch, Asset[] streams)
    {
        using var scope = Scratch.Open();
        var wide = Scratch.Take(Pixels).Span;
        var values = Values(batch);
        var largest = Lanes.Zero;
        for (var slot = 0; slot < Layout.Frames(batch).Length; slot++)
        {
            PackedFrame.Gather(streams, Layout.Positions(batch, slot), Pixels, 0, wide);
            for (var i = 0; i < wide.Length; i++)
            {
                values[(slot * wide.Length) + i] = Vector256.Narrow(wide[i].GetLower(), wide[i].GetUpper());
                largest = Vector512.MaxNative(largest, Vector512.Abs(wide[i]));
            }
        }

        // Within these limits nothing overflows, and what underflows is under 1e-18 of the largest value.
        return Vectors.MaxLane(largest) is 0 or (> 1e-20 and < 1e38);
    }
}
