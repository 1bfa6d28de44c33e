using System.Runtime.CompilerServices;

namespace GridCV.Engine;

/// <summary>
/// The blocks U1 and U2: Propositions 1, 2, 6 and 8 when only whole frames are missing, and 5 and 7 when entries are.
/// </summary>
/// <param name="streams">The data.</param>
/// <param name="condensed">The data as U2 and U3 now condense it.</param>
/// <param name="halves">Receives every packed frame reduced by the new U1.</param>
/// <param name="basis">The factors.</param>
/// <param name="allCores">The cores of all batches.</param>
internal readonly struct ImageUpdate(
    PackedStreams streams, CondensedStreams condensed, LaneBuffer halves, Basis basis, LaneBuffer allCores)
{
    private readonly Ranks _ranks = basis.Ranks();
    private readonly int _batches = streams.Layout.Batches;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void UpdateRows()
    {
        using var scope = Scratch.Open();
        var targets = Scratch.Zeros(basis.Rows.Values.Length).Span;
        for (var batch = 0; batch < _batches; batch++)
        {
            new Mode(_ranks.P3, streams.Rows, _ranks.P2)
                .Cross(condensed.Values(batch), allCores.Part(batch, _ranks.Features), _ranks.P1, targets);
        }

        var (core, otherAxis) = (new Mode(1, _ranks.P1, _ranks.P2), new Mode(_ranks.P1, streams.Columns, 1));
        Solve(targets, new Side(basis.Rows, basis.Columns, core, otherAxis));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void UpdateColumns()
    {
        using var scope = Scratch.Open();
        var width = _ranks.P1 * streams.Columns;
        var targets = Scratch.Zeros(basis.Columns.Values.Length).Span;
        var overTime = Scratch.Take(_ranks.P3 * width).Span;
        for (var batch = 0; batch < _batches; batch++)
        {
            using var inner = Scratch.Open();
            var frames = streams.Layout.Frames(batch);
            var half = halves.Span[(streams.Layout.FirstSlot(batch) * width)..];
            streams.Reduce(batch, FrameAxis.Rows, basis.Rows, half);
            new Mode(1, frames.Length, width).Reduce<double>(half, basis.TimeRows(frames), _ranks.P3, overTime);
            new Mode(_ranks.P3 * _ranks.P1, streams.Columns, 1)
                .Cross(overTime, allCores.Part(batch, _ranks.Features), _ranks.P2, targets);
        }

        var (core, otherAxis) = (new Mode(_ranks.P1, _ranks.P2, 1), new Mode(1, streams.Rows, _ranks.P2));
        Solve(targets, new Side(basis.Columns, basis.Rows, core, otherAxis));
    }

    private void Solve(ReadOnlySpan<Lanes> targets, in Side side) => FactorSolver.Update(
        streams.HasHoles ? GramOfEachRow(side) : SharedGram(side), Vectors.SumLanes(targets), side.Factor,
        side.Core.Stacked(_ranks.P3 * _batches), allCores.Span);

    /// <summary>The sum over assets of (G S) S', unfolded along the factor's axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> SharedGram(in Side side)
    {
        var (rank, depth) = (side.Factor.Rank, _ranks.P3);
        var gram = Scratch.Zeros(rank * rank).Span;
        var weighted = Scratch.Take(_ranks.Features).Span;
        for (var batch = 0; batch < _batches; batch++)
        {
            var cores = allCores.Part(batch, _ranks.Features);
            new Mode(1, depth, side.Core.Length).Reduce<Lanes>(cores, condensed.Gram(batch), depth, weighted);
            side.Core.Stacked(depth).Cross(weighted, cores, rank, gram);
        }

        return Vectors.SumLanes(gram);
    }

    /// <summary>
    /// For row i, the sum over its observed entries (i, j) of v v', where v is what the cores and other factors give at j.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> GramOfEachRow(in Side side)
    {
        var (rank, pairs, other) = (side.Factor.Rank, LowerTriangle.Length(side.Factor.Rank), side.Other);
        var ofRows = ReferenceEquals(side.Factor, basis.Rows);
        var (rankStride, otherStride) = ofRows ? (other.Size, 1) : (1, rank);
        var grams = Scratch.Zeros(side.Factor.Size * pairs).Span;
        var frameCore = Scratch.Take(side.Core.Length).Span;
        var spread = Scratch.Take(rank * other.Size).Span;
        var products = Scratch.Take(pairs * other.Size).Span;
        var mask = Scratch.Take(streams.Pixels).Span;
        var (maskMode, pairStride, productStride) = ofRows
            ? (streams.RowMode(1), other.Size, 1)
            : (streams.ColumnMode(1), 1, pairs);
        for (var batch = 0; batch < _batches; batch++)
        {
            var frames = streams.Layout.Frames(batch);
            for (var slot = 0; slot < frames.Length; slot++)
            {
                new Mode(1, _ranks.P3, frameCore.Length).Reduce<double>(
                    allCores.Part(batch, _ranks.Features), basis.Time.Row(frames[slot] - 1), 1, frameCore);
                side.OtherAxis.Expand<double>(frameCore, other.Values, other.Rank, spread);
                for (int a = 0, pair = 0; a < rank; a++)
                {
                    for (var c = 0; c <= a; c++, pair++)
                    {
                        for (var j = 0; j < other.Size; j++)
                        {
                            products[(pair * pairStride) + (j * productStride)] =
                                spread[(a * rankStride) + (j * otherStride)] * spread[(c * rankStride) + (j * otherStride)];
                        }
                    }
                }

                streams.Mask(batch, slot, mask);
                maskMode.Cross(mask, products, pairs, grams);
            }
        }

        return FactorSolver.Unfold(grams, rank);
    }

    /// <summary>The shapes, for one frame, that tell the update of U1 from that of U2.</summary>
    /// <param name="Factor">The factor to update.</param>
    /// <param name="Other">The other image factor.</param>
    /// <param name="Core">This factor's axis in a P1 x P2 core.</param>
    /// <param name="OtherAxis">The other factor's axis in a core that the other has expanded.</param>
    private readonly record struct Side(Factor Factor, Factor Other, Mode Core, Mode OtherAxis);
}
