using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>Remembers which entries of stored frames are holes, once the holes have become zeros.</summary>
internal sealed class HoleMasks(BatchLayout layout, int pixels)
{
    /// <summary>For each entry of a batch, a bit for every lane with a hole. Null for a batch without any.</summary>
    private readonly byte[]?[] _holes = new byte[]?[layout.Batches];

    /// <summary>Records a packed frame's holes and sets them to zero. Returns whether it had any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Extract(int batch, int slot, Span<Lanes> frame)
    {
        if (!Holes.In(frame.Flat()))
        {
            return false;
        }

        var holes = _holes[batch] ??= new byte[layout.Frames(batch).Length * pixels];
        for (var i = 0; i < frame.Length; i++)
        {
            holes[(slot * pixels) + i] = (byte)Vector512.IsNaN(frame[i]).ExtractMostSignificantBits();
        }

        PackedFrame.ZeroHoles(frame);
        return true;
    }

    /// <inheritdoc cref="PackedStreams.Mask"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mask(int batch, int slot, Span<Lanes> mask)
    {
        var frameObserved = layout.Observed(batch)[slot];
        if (_holes[batch] is not { } all)
        {
            mask[..pixels].Fill(frameObserved);
            return;
        }

        var laneBits = Vector512.Create(1L, 2, 4, 8, 16, 32, 64, 128);
        var holes = all.AsSpan(slot * pixels, pixels);
        for (var i = 0; i < holes.Length; i++)
        {
            mask[i] = Vector512.IsZero(Vector512.Create((long)holes[i]) & laneBits).AsDouble() & frameObserved;
        }
    }
}
