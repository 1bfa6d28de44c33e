using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>Streams whose packed frames are held in memory.</summary>
internal sealed class StoredStreams : PackedStreams
{
    private readonly LaneBuffer[] _values;

    /// <summary>
    /// For each entry of a batch, a bit for every lane that observed it. Null for a batch without holes.
    /// </summary>
    private readonly byte[]?[] _observed;

    /// <summary>Uninitialised slots, for the caller to fill.</summary>
    public StoredStreams(BatchLayout layout, int rows, int columns, BuildContext context)
        : base(layout, rows, columns)
    {
        _values = new LaneBuffer[layout.Batches];
        _observed = new byte[]?[layout.Batches];
        for (var batch = 0; batch < _values.Length; batch++)
        {
            _values[batch] = context.Take(checked(layout.Frames(batch).Length * Pixels));
        }
    }

    public StoredStreams(IReadOnlyList<Asset> streams, BatchLayout layout, int rows, int columns, BuildContext context)
        : this(layout, rows, columns, context) => TryPackAll(i => streams[i], context, Pack);

    /// <summary>Packs streams a batch at a time. Null if a stream is null.</summary>
    public static StoredStreams? From(
        Func<int, Asset?> streamAt, BatchLayout layout, int rows, int columns, BuildContext context)
    {
        var packed = new StoredStreams(layout, rows, columns, context);
        return packed.TryPackAll(streamAt, context, packed.Pack) ? packed : null;
    }

    public Span<Lanes> Values(int batch) => _values[batch].Span;

    public override ReadOnlySpan<Lanes> Read(int batch, int slot) => _values[batch].Part(slot, Pixels);

    public override void Reduce(int batch, FrameAxis axis, Factor factor, Span<Lanes> result) =>
        ModeOf(axis, Layout.Frames(batch).Length)
            .ReduceData<UncachedLanes>(
                MemoryMarshal.Cast<Lanes, UncachedLanes>(Values(batch)), factor.Values, factor.Rank, result);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Mask(int batch, int slot, Span<Lanes> mask)
    {
        var frameObserved = Layout.Observed(batch)[slot];
        if (_observed[batch] is not { } observedBits)
        {
            mask[..Pixels].Fill(frameObserved);
            return;
        }

        var laneBits = Vector512.Create(1L, 2, 4, 8, 16, 32, 64, 128);
        var observed = observedBits.AsSpan(slot * Pixels, Pixels);
        for (var i = 0; i < observed.Length; i++)
        {
            mask[i] =
                Vector512.Equals(Vector512.Create((long)observed[i]) & laneBits, laneBits).AsDouble() & frameObserved;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Pack(int batch, Asset[] streams)
    {
        var values = Values(batch);
        for (var slot = 0; slot < Layout.Frames(batch).Length; slot++)
        {
            PackedFrame.Gather(streams, Layout.Positions(batch, slot), Pixels, 0, values.Slice(slot * Pixels, Pixels));
        }

        if (Holes.In(values.Flat()))
        {
            var observed = _observed[batch] = new byte[values.Length];
            for (var i = 0; i < values.Length; i++)
            {
                observed[i] = (byte)PackedFrame.Observed(values[i]).ExtractMostSignificantBits();
            }

            PackedFrame.ZeroHoles(values);
            HasHoles = true;
        }

        return true;
    }
}
