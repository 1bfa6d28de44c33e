using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Projecting;

/// <summary>
/// Every frame reduced to U1' X U2, which is all that the time factor, the cores and the predictors need of it. A frame
/// with holes also needs its Gram matrix H[ab, cd], the sum over its observed entries (i, j) of U1[i, a] U1[i, c]
/// U2[j, b] U2[j, d].
/// </summary>
/// <remarks>It is held in scratch memory.</remarks>
internal sealed class Projection
{
    private readonly LaneBuffer _values;
    private readonly LaneBuffer _grams;

    public Projection(BatchLayout layout, Ranks ranks, bool hasHoles)
    {
        Layout = layout;
        Ranks = ranks;
        HasHoles = hasHoles;
        _values = Scratch.Take(layout.TotalSlots * Width);
        _grams = Scratch.Take(hasHoles ? layout.TotalSlots * GramWidth : 0);
    }

    public BatchLayout Layout { get; }

    public Ranks Ranks { get; }

    public bool HasHoles { get; }

    public int Width => Ranks.P1 * Ranks.P2;

    /// <summary>
    /// H is symmetric in (a, c) and in (b, d), so it is stored as one <see cref="LowerTriangle"/> by another. Without
    /// holes it is the identity for an observed frame and zero otherwise, which takes one number.
    /// </summary>
    public int GramWidth => HasHoles ? LowerTriangle.Length(Ranks.P1) * LowerTriangle.Length(Ranks.P2) : 1;

    public static Projection Of(PackedStreams streams, Basis basis)
    {
        var projection = new Projection(streams.Layout, basis.Ranks(), streams.HasHoles);
        projection.Update(streams, basis);
        return projection;
    }

    /// <summary>The frames of all batches.</summary>
    public LaneBuffer All => _values;

    /// <summary>A batch's frames, slots x P1 x P2.</summary>
    public Span<Lanes> Values(int batch) =>
        _values.Span.Slice(Layout.FirstSlot(batch) * Width, Layout.Frames(batch).Length * Width);

    /// <summary>A batch's Gram matrices, slots x <see cref="GramWidth"/>.</summary>
    public Span<Lanes> Grams(int batch) =>
        HasHoles
            ? _grams.Span.Slice(Layout.FirstSlot(batch) * GramWidth, Layout.Frames(batch).Length * GramWidth)
            : Layout.Observed(batch);

    /// <summary>Where H[first, second] is stored, for two positions in a P1 x P2 frame.</summary>
    public static int GramIndex(int first, int second, int p2) =>
        (LowerTriangle.Index(first / p2, second / p2) * LowerTriangle.Length(p2))
            + LowerTriangle.Index(first % p2, second % p2);

    public int GramIndex(int first, int second) => GramIndex(first, second, Ranks.P2);

    public void Update(PackedStreams streams, Basis basis)
    {
        using var scope = Scratch.Open();
        var product = new TwoSidedProduct(streams, basis.Rows.Values, basis.Columns.Values);
        var partial = Scratch.Take(Layout.MaxSlots * product.PartialLength).Span;
        for (var batch = 0; batch < Layout.Batches; batch++)
        {
            // The factor of a single column changes nothing.
            if (basis.Columns.Values is [1])
            {
                streams.Reduce(batch, FrameAxis.Rows, basis.Rows, Values(batch));
                continue;
            }

            // The streams apply the first product themselves, since only they know how their values are stored.
            streams.Reduce(batch, product.FirstAxis, basis.Along(product.FirstAxis), partial);
            product.ApplySecond(partial, Layout.Frames(batch).Length, Values(batch));
        }

        UpdateGrams(streams, basis);
    }

    /// <summary>The same, given U1' X for every frame, which saves a pass over the data.</summary>
    public void Update(PackedStreams streams, Basis basis, LaneBuffer rowProjections)
    {
        // The last batches were written last, so they are still in the cache.
        var frameLength = Ranks.P1 * streams.Columns;
        for (var batch = Layout.Batches - 1; batch >= 0; batch--)
        {
            var byRows = rowProjections.Span[(Layout.FirstSlot(batch) * frameLength)..];
            new Mode(Layout.Frames(batch).Length * Ranks.P1, streams.Columns, 1)
                .Reduce<double>(byRows, basis.Columns.Values, Ranks.P2, Values(batch));
        }

        UpdateGrams(streams, basis);
    }

    /// <summary>H is the frame's mask, projected on the outer products of the factors' rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateGrams(PackedStreams streams, Basis basis)
    {
        if (!HasHoles)
        {
            return;
        }

        using var scope = Scratch.Open();
        var product = new TwoSidedProduct(
            streams,
            LowerTriangle.OuterProducts(basis.Rows.Values, Ranks.P1),
            LowerTriangle.OuterProducts(basis.Columns.Values, Ranks.P2));
        var mask = Scratch.Take(streams.Pixels).Span;
        var partial = Scratch.Take(product.PartialLength).Span;
        for (var batch = 0; batch < Layout.Batches; batch++)
        {
            using var batchScope = Scratch.Open();
            var loaded = streams.Load(batch);
            for (var slot = 0; slot < Layout.Frames(batch).Length; slot++)
            {
                loaded.Mask(batch, slot, mask);
                product.ApplyFirst(mask, count: 1, partial);
                product.ApplySecond(partial, count: 1, Grams(batch).Slice(slot * GramWidth, GramWidth));
            }
        }
    }
}
