using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Fitting;

/// <summary>
/// Updates the blocks U1 and U2 by least squares: Propositions 1, 2, 6 and 8 when only whole frames are missing, and
/// 5 and 7 when single entries are.
/// </summary>
/// <remarks>
/// <para>
/// With the other blocks fixed, entry (i, j) of an asset's frame t is fitted by u . v, where u is row i of U1 and the
/// regressors are v = S x2 U2[j] x3 U3[t]. So each row of U1 is a linear regression, with the normal equations
/// </para>
/// <code>(sum of v v') u = sum of x v</code>
/// <para>
/// Both sums run over the row's observed entries in all frames of all assets. Missing entries are stored as zeros, so
/// they drop out of the right-hand side by themselves. U2 is the same with rows and columns exchanged.
/// </para>
/// </remarks>
/// <param name="streams">The data X.</param>
/// <param name="partial">X x2 U2 x3 U3, for the current U2 and U3.</param>
/// <param name="rowProjections">Receives U1' X for every frame, with the new U1. May be null.</param>
/// <param name="basis">The factors.</param>
/// <param name="cores">S, batches x features.</param>
internal readonly struct ImageUpdate(
    PackedStreams streams, PartialProjection partial, LaneBuffer? rowProjections, Basis basis, LaneBuffer cores)
{
    private readonly Ranks _ranks = basis.Ranks();
    private readonly int _batches = streams.Layout.Batches;

    /// <summary>Updates U1. Its right-hand sides are X x2 U2 x3 U3 times the cores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void UpdateRows()
    {
        using var scope = Scratch.Open();
        var rowMode = new Mode(_ranks.P3, streams.Rows, _ranks.P2);
        var rightSides = Scratch.Zeros(basis.Rows.Values.Length).Span;
        for (var batch = 0; batch < _batches; batch++)
        {
            rowMode.Cross(partial.Values(batch), CoresOf(batch), _ranks.P1, rightSides);
        }

        Solve(FrameAxis.Rows, rightSides);
    }

    /// <summary>Updates U2. Its right-hand sides are X x1 U1 x3 U3 times the cores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void UpdateColumns()
    {
        using var scope = Scratch.Open();
        var frameLength = _ranks.P1 * streams.Columns;
        var columnMode = new Mode(_ranks.P3 * _ranks.P1, streams.Columns, 1);
        var rightSides = Scratch.Zeros(basis.Columns.Values.Length).Span;
        var byRowsAndTime = Scratch.Take(columnMode.Length).Span;
        for (var batch = 0; batch < _batches; batch++)
        {
            using var batchScope = Scratch.Open();
            var frames = streams.Layout.Frames(batch);
            var timeMode = new Mode(1, frames.Length, frameLength);
            var byRows = rowProjections is { } kept
                ? kept.Span[(streams.Layout.FirstSlot(batch) * frameLength)..]
                : Scratch.Take(frames.Length * frameLength).Span;

            streams.Reduce(batch, FrameAxis.Rows, basis.Rows, byRows);
            timeMode.Reduce<double>(byRows, basis.TimeRows(frames), _ranks.P3, byRowsAndTime);
            columnMode.Cross(byRowsAndTime, CoresOf(batch), _ranks.P2, rightSides);
        }

        Solve(FrameAxis.Columns, rightSides);
    }

    private Span<Lanes> CoresOf(int batch) => cores.Part(batch, _ranks.Features);

    /// <summary>An axis as a mode of one P1 x P2 slice of a core.</summary>
    private Mode SliceMode(FrameAxis axis) => axis.ModeIn(basis.Along(axis).Rank, basis.Along(axis.Other()).Rank);

    private void Solve(FrameAxis axis, ReadOnlySpan<Lanes> rightSides)
    {
        var grams = streams.HasHoles ? GramOfEachRow(axis) : SharedGram(axis);
        var coreMode = SliceMode(axis).Stacked(_ranks.P3 * _batches);
        FactorSolver.Update(grams, Vectors.SumLanes(rightSides), basis.Along(axis), coreMode, cores.Span);
    }

    /// <summary>
    /// Without holes all rows are observed together, so they share one Gram matrix. The other image factor is
    /// orthonormal and cancels, which leaves the sum over assets of (S x3 G) S', both unfolded along the axis.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> SharedGram(FrameAxis axis)
    {
        var rank = basis.Along(axis).Rank;
        var timeMode = new Mode(1, _ranks.P3, _ranks.P1 * _ranks.P2);
        var coreMode = SliceMode(axis).Stacked(_ranks.P3);
        var gram = Scratch.Zeros(rank * rank).Span;
        var weightedCores = Scratch.Take(_ranks.Features).Span;
        for (var batch = 0; batch < _batches; batch++)
        {
            timeMode.Reduce<Lanes>(CoresOf(batch), partial.TimeGram(batch), _ranks.P3, weightedCores);
            coreMode.Cross(weightedCores, CoresOf(batch), rank, gram);
        }

        return Vectors.SumLanes(gram);
    }

    /// <summary>With holes each row of the factor has its own sum of v v', over the entries that it observed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> GramOfEachRow(FrameAxis axis)
    {
        var factor = basis.Along(axis);
        var other = basis.Along(axis.Other());
        var gramLength = LowerTriangle.Length(factor.Rank);
        var timeMode = new Mode(1, _ranks.P3, _ranks.P1 * _ranks.P2);
        var otherMode = axis.Other().ModeIn(other.Size, factor.Rank);
        var maskMode = streams.ModeOf(axis, frames: 1);

        var grams = Scratch.Zeros(factor.Size * gramLength).Span;
        var frameCore = Scratch.Take(_ranks.P1 * _ranks.P2).Span;
        var regressors = Scratch.Take(factor.Rank * other.Size).Span;
        var outerProducts = Scratch.Take(gramLength * other.Size).Span;
        var mask = Scratch.Take(streams.Pixels).Span;
        for (var batch = 0; batch < _batches; batch++)
        {
            using var batchScope = Scratch.Open();
            var loaded = streams.Load(batch);
            var frames = streams.Layout.Frames(batch);
            for (var slot = 0; slot < frames.Length; slot++)
            {
                // The regressors v for each position j along the other axis: S x3 U3[t], expanded by the other factor.
                timeMode.Reduce<double>(CoresOf(batch), basis.Time.Row(frames[slot] - 1), 1, frameCore);
                otherMode.Expand<double>(frameCore, other.Values, other.Rank, regressors);
                OuterProducts(regressors, axis.ModeIn(factor.Rank, other.Size), outerProducts);

                // Multiplying by the mask of zeros and ones adds v v' to just the rows that observed position j.
                loaded.Mask(batch, slot, mask);
                maskMode.Cross(mask, outerProducts, gramLength, grams);
            }
        }

        return FactorSolver.SumGrams(grams, factor.Rank);
    }

    /// <summary>Replaces each vector v along a mode by the lower triangle of v v'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void OuterProducts(ReadOnlySpan<Lanes> vectors, Mode mode, Span<Lanes> products)
    {
        var inner = mode.Inner;
        var next = 0;
        for (var start = 0; start < mode.Length; start += mode.Size * inner)
        {
            for (var a = 0; a < mode.Size; a++)
            {
                for (var b = 0; b <= a; b++)
                {
                    for (var i = 0; i < inner; i++)
                    {
                        products[next++] = vectors[start + (a * inner) + i] * vectors[start + (b * inner) + i];
                    }
                }
            }
        }
    }
}
