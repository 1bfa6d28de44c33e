using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>Streams whose packed frames are held in memory.</summary>
internal sealed class StoredStreams : PackedStreams
{
    private readonly LaneBuffer[] _values;
    private readonly HoleMasks _masks;

    /// <summary>Uninitialised slots, for the caller to fill.</summary>
    public StoredStreams(BatchLayout layout, int rows, int columns, BuildContext context)
        : base(layout, rows, columns)
    {
        _values = new LaneBuffer[layout.Batches];
        _masks = new HoleMasks(layout, Pixels);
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
        TryReduceStored(batch, ModeOf(axis, Layout.Frames(batch).Length), factor.Values, factor.Rank, result);

    public override void Mask(int batch, int slot, Span<Lanes> mask) => _masks.Mask(batch, slot, mask);

    protected override bool TryReduceStored(
        int batch, Mode mode, ReadOnlySpan<double> factor, int rank, Span<Lanes> result)
    {
        mode.ReduceData<UncachedLanes>(MemoryMarshal.Cast<Lanes, UncachedLanes>(Values(batch)), factor, rank, result);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Pack(int batch, Asset[] streams)
    {
        for (var slot = 0; slot < Layout.Frames(batch).Length; slot++)
        {
            var frame = _values[batch].Part(slot, Pixels);
            PackedFrame.Gather(streams, Layout.Positions(batch, slot), Pixels, 0, frame);
            if (_masks.Extract(batch, slot, frame))
            {
                HasHoles = true;
            }
        }

        return true;
    }
}
