using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>
/// Large streams whose prepared values are not their assets' own. Every pass prepares them again, a batch at a time,
/// which takes about twice as long as reading stored ones but saves a copy of the dataset for each fold.
/// </summary>
internal sealed class RecomputedStreams : PackedStreams
{
    private readonly Func<int, Asset> _streamAt;

    /// <param name="streamAt">Gives a prepared stream, perhaps in scratch memory.</param>
    /// <param name="layout">The layout of those streams.</param>
    /// <param name="rows">The rows of a frame.</param>
    /// <param name="columns">The columns of a frame.</param>
    /// <param name="context">Lends threads for the first pass.</param>
    public RecomputedStreams(Func<int, Asset> streamAt, BatchLayout layout, int rows, int columns, BuildContext context)
        : base(layout, rows, columns)
    {
        _streamAt = streamAt;
        TryPackAll(streamAt, context, (_, streams) =>
        {
            if (Array.Exists(streams, stream => Holes.In(stream.Values.Span)))
            {
                HasHoles = true;
            }

            return true;
        });
    }

    public override PackedStreams Load(int batch) =>
        new BorrowedStreams(this, batch, Array.ConvertAll(Layout.StreamsIn(batch).ToArray(), _streamAt.Invoke));

    public override ReadOnlySpan<Lanes> Read(int batch, int slot) => Load(batch).Read(batch, slot);

    public override void Mask(int batch, int slot, Span<Lanes> mask)
    {
        using var scope = Scratch.Open();
        Load(batch).Mask(batch, slot, mask);
    }

    public override void Reduce(int batch, FrameAxis axis, Factor factor, Span<Lanes> result)
    {
        using var scope = Scratch.Open();
        Load(batch).Reduce(batch, axis, factor, result);
    }
}
