using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>
/// Streams that stay in their assets' own memory. Every pass packs the frames again, which is slower than reading
/// stored ones but saves copying a large dataset for each fold.
/// </summary>
internal sealed class BorrowedStreams : PackedStreams
{
    /// <summary>A pass gathers about this many lanes at a time, which fit in the L1 cache.</summary>
    private const int BandLength = 512;

    /// <summary>The streams in the order of their places, from those of the first batch that is held.</summary>
    private readonly Asset[] _byPlace;
    private readonly int _firstBatch;

    public BorrowedStreams(IReadOnlyList<Asset> streams, BatchLayout layout, int rows, int columns)
        : base(layout, rows, columns)
    {
        _byPlace = Array.ConvertAll(layout.Order, stream => streams[stream]);
        HasHoles = streams.Any(stream => StreamSummary.Of(stream).HasHoles);

        // The streams' sums are added by lanes and then by batches, which gives the same bits as stored streams do.
        var sums = new LaneBuffer(layout.Batches);
        for (var place = 0; place < layout.Count; place++)
        {
            sums.Values[place] = StreamSummary.Of(_byPlace[place]).SumOfSquares;
        }

        foreach (var batch in sums.Span)
        {
            TotalSumOfSquares += Vector512.Sum(batch);
        }
    }

    /// <summary>One batch of other streams, which alone may be read.</summary>
    public BorrowedStreams(PackedStreams all, int batch, Asset[] streams)
        : base(all.Layout, all.Rows, all.Columns)
    {
        _byPlace = streams;
        _firstBatch = batch;
        HasHoles = all.HasHoles;
    }

    public override ReadOnlySpan<Lanes> Read(int batch, int slot) =>
        GatherObserved(batch, slot, 0, Scratch.Take(Pixels).Span);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Reduce(int batch, FrameAxis axis, Factor factor, Span<Lanes> result)
    {
        using var scope = Scratch.Open();
        var rank = factor.Rank;

        // The rows of a band are a multiple of four, which the kernel takes at a time.
        var band = 4 * Math.Max(1, BandLength / Columns / 4);
        var buffer = Scratch.Take(band * Columns).Span;
        for (var slot = 0; slot < Layout.Frames(batch).Length; slot++)
        {
            var reduced = result[(slot * ModeOf(axis, 1).Resized(rank).Length)..];
            for (var top = 0; top < Rows; top += band)
            {
                var height = Math.Min(band, Rows - top);
                var values = GatherObserved(batch, slot, top * Columns, buffer[..(height * Columns)]);
                if (axis == FrameAxis.Rows)
                {
                    var rows = factor.Values.AsSpan(top * rank);
                    new Mode(1, height, Columns).Reduce<double>(values, rows, rank, reduced, add: top > 0);
                }
                else
                {
                    new Mode(height, Columns, 1).Reduce<double>(values, factor.Values, rank, reduced[(top * rank)..]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Mask(int batch, int slot, Span<Lanes> mask)
    {
        var frameObserved = Layout.Observed(batch)[slot];
        Gather(batch, slot, 0, mask[..Pixels]);
        foreach (ref var entry in mask[..Pixels])
        {
            entry = PackedFrame.Observed(entry) & frameObserved;
        }
    }

    private Span<Lanes> GatherObserved(int batch, int slot, int first, Span<Lanes> part)
    {
        Gather(batch, slot, first, part);
        PackedFrame.ZeroHoles(HasHoles ? part : []);
        return part;
    }

    private void Gather(int batch, int slot, int first, Span<Lanes> part) =>
        PackedFrame.Gather(
            _byPlace.AsSpan((batch - _firstBatch) * LaneBuffer.Width),
            Layout.Positions(batch, slot),
            Pixels,
            first,
            part);
}
