using System.Runtime.CompilerServices;

namespace GridCV.Engine;

/// <summary>
/// Every frame reduced to U1' X U2, which is all that the time factor, the cores and the predictors need of it. A frame with
/// holes also needs its Gram matrix H[ab, cd], the sum over its observed entries (i, j) of U1[i, a] U1[i, c] U2[j, b] U2[j, d].
/// </summary>
/// <remarks>It lives in scratch memory.</remarks>
internal sealed class Projection
{
    private readonly LaneBuffer _values;
    private readonly LaneBuffer _grams;

    public Projection(BatchLayout layout, Ranks ranks, bool hasHoles)
    {
        (Layout, Ranks, HasHoles) = (layout, ranks, hasHoles);
        _values = Scratch.Take(layout.TotalSlots * Width);
        _grams = Scratch.Take(hasHoles ? layout.TotalSlots * GramWidth : 0);
    }

    public BatchLayout Layout { get; }

    public Ranks Ranks { get; }

    public bool HasHoles { get; }

    public int Width => Ranks.P1 * Ranks.P2;

    /// <summary>
    /// H is stored as <see cref="LowerTriangle"/> (a, c) x pairs (b, d). Without holes it is the identity or zero: one number.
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

    /// <summary>A batch's frames, packed frames x P1 x P2.</summary>
    public Span<Lanes> Values(int batch) =>
        _values.Span.Slice(Layout.FirstSlot(batch) * Width, Layout.Frames(batch).Length * Width);

    /// <summary>A batch's Gram matrices, packed frames x <see cref="GramWidth"/>.</summary>
    public Span<Lanes> Grams(int batch) =>
        HasHoles
            ? _grams.Span.Slice(Layout.FirstSlot(batch) * GramWidth, Layout.Frames(batch).Length * GramWidth)
            : Layout.Seen(batch);

    /// <summary>Where H[first, second] is stored, for two positions in a P1 x P2 frame.</summary>
    public int GramIndex(int first, int second) =>
        (LowerTriangle.Index(first / Ranks.P2, second / Ranks.P2) * LowerTriangle.Length(Ranks.P2))
            + LowerTriangle.Index(first % Ranks.P2, second % Ranks.P2);

    public void Update(PackedStreams streams, Basis basis)
    {
        // The side that shrinks a frame most goes first.
        var (rows, columns) = (Ranks.P1 * streams.Columns, Ranks.P2 * streams.Rows);
        var (first, firstAxis, second, secondAxis) = rows < columns
            ? (basis.Rows, FrameAxis.Rows, basis.Columns, new Mode(Ranks.P1, streams.Columns, 1))
            : (basis.Columns, FrameAxis.Columns, basis.Rows, new Mode(1, streams.Rows, Ranks.P2));
        using var scope = Scratch.Open();
        var half = Scratch.Take(Layout.MaxSlots * secondAxis.Length).Span;
        for (var batch = 0; batch < Layout.Batches; batch++)
        {
            streams.Reduce(batch, firstAxis, first, half);
            secondAxis.Stacked(Layout.Frames(batch).Length).Reduce<double>(half, second.Values, second.Rank, Values(batch));
        }

        UpdateGrams(streams, basis);
    }

    /// <summary>The same, from all packed frames already reduced by U1, which saves a pass over the data.</summary>
    public void Update(PackedStreams streams, Basis basis, LaneBuffer halves)
    {
        new Mode(Layout.TotalSlots * Ranks.P1, streams.Columns, 1)
            .Reduce<double>(halves.Span, basis.Columns.Values, Ranks.P2, _values.Span);
        UpdateGrams(streams, basis);
    }

    /// <summary>H is the mask reduced by the pair products of the factors, just as a frame is reduced by the factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateGrams(PackedStreams streams, Basis basis)
    {
        if (!HasHoles)
        {
            return;
        }

        using var scope = Scratch.Open();
        var rowPairs = LowerTriangle.OuterProducts(basis.Rows.Values, Ranks.P1);
        var columnPairs = LowerTriangle.OuterProducts(basis.Columns.Values, Ranks.P2);
        var (height, width) = (LowerTriangle.Length(Ranks.P1), LowerTriangle.Length(Ranks.P2));
        var (mask, half) = (Scratch.Take(streams.Pixels), Scratch.Take(Math.Min(height * streams.Columns, streams.Rows * width)));
        for (var batch = 0; batch < Layout.Batches; batch++)
        {
            for (var slot = 0; slot < Layout.Frames(batch).Length; slot++)
            {
                streams.Mask(batch, slot, mask.Span);
                var gram = Grams(batch).Slice(slot * GramWidth, GramWidth);
                if (height * streams.Columns < streams.Rows * width)
                {
                    streams.RowMode(1).Reduce<double>(mask.Span, rowPairs, height, half.Span);
                    new Mode(height, streams.Columns, 1).Reduce<double>(half.Span, columnPairs, width, gram);
                }
                else
                {
                    streams.ColumnMode(1).Reduce<double>(mask.Span, columnPairs, width, half.Span);
                    new Mode(1, streams.Rows, width).Reduce<double>(half.Span, rowPairs, height, gram);
                }
            }
        }
    }
}
