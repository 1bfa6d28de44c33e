using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Projecting;

/// <summary>Measures what a compression would lose, on a sample of frames.</summary>
/// <param name="sample">From <see cref="FrameSample"/>: each stream is a single frame.</param>
/// <param name="keptRows">The directions kept for the rows.</param>
/// <param name="keptColumns">The directions kept for the columns.</param>
internal sealed class CompressionCheck(StoredStreams sample, Factor keptRows, Factor keptColumns)
{
    /// <summary>The fraction of a fit's squared error that compression, or rounding, may add to it.</summary>
    private const double Tolerance = 0.01;

    /// <summary>
    /// A loss under this fraction of the total sum of squares is rounding error, as in noiseless data.
    /// </summary>
    private const double DoubleRounding = 1e-13;

    /// <summary>The variance of rounding a value to single precision, at most, as a fraction of its square.</summary>
    private const double SingleRoundingVariance = 1.2e-15;

    private double? _excludedSquares;

    /// <summary>The sample's sum of squares outside the kept directions.</summary>
    private double ExcludedSquares => _excludedSquares ??= sample.TotalSumOfSquares - KeptSquares();

    /// <summary>
    /// Whether the kept directions serve every fit up to a rank. Each side is tested at that rank, with the other
    /// side at its lowest and at its highest rank.
    /// </summary>
    public bool IsAccurate(int rankLimit) =>
        LosesLittle(FrameAxis.Rows, rankLimit, otherRank: 1)
        && LosesLittle(FrameAxis.Columns, rankLimit, otherRank: 1)
        && LosesLittle(FrameAxis.Rows, rankLimit, otherRank: rankLimit)
        && LosesLittle(FrameAxis.Columns, rankLimit, otherRank: rankLimit);

    /// <summary>
    /// Whether rounding to single precision is negligible beside the noise of one entry. It assumes the worst case,
    /// which a large offset brings about: one compressed entry holds a frame's whole sum of squares.
    /// </summary>
    public bool AllowsSinglePrecision()
    {
        // The noise is estimated from the directions that are left out. Both sides are sums over the sampled frames.
        var noise = ExcludedSquares / (sample.Pixels - (keptRows.Rank * keptColumns.Rank));
        return SingleRoundingVariance * sample.TotalSumOfSquares <= Tolerance * noise;
    }

    /// <summary>
    /// A frame's mean square outside the kept directions, less that of the mean frame: a camera's fixed pattern is no
    /// variance.
    /// </summary>
    public double ExcludedVariance(FrameProjector projector)
    {
        using var scope = Scratch.Open();
        var frames = sample.Layout.Count;
        var sums = Scratch.Zeros(sample.Pixels).Span;
        for (var batch = 0; batch < sample.Layout.Batches; batch++)
        {
            Vectors.AddScaled(Vector512.Create(1.0 / frames), sample.Values(batch), sums);
        }

        var mean = Vectors.SumLanes(sums);
        var keptMean = Scratch.Doubles(projector.Width);
        projector.Project(mean, keptMean);
        return Math.Max(0, (ExcludedSquares / frames) - (Vectors.Dot(mean, mean) - Vectors.Dot(keptMean, keptMean)));
    }

    /// <summary>
    /// Fixes the other side at its leading directions, and fits this side twice: freely, and confined to the kept
    /// directions. The free fit may explain only a little more, compared with what the confined fit leaves unexplained.
    /// </summary>
    private bool LosesLittle(FrameAxis axis, int rank, int otherRank)
    {
        var kept = KeptAlong(axis);
        var otherKept = KeptAlong(axis.Other());
        var other = otherKept.Leading(Math.Min(otherRank, otherKept.Rank));

        // A side that is kept whole loses nothing. If the other is whole, the kept directions are the free fit itself.
        if (kept.Rank == kept.Size || other.Rank == other.Size)
        {
            return true;
        }

        using var scope = Scratch.Open();
        var batches = sample.Layout.Batches;
        var frameMode = axis.ModeIn(kept.Size, other.Rank);
        var freeMode = frameMode.Stacked(batches);
        var free = Scratch.Take(freeMode.Length);
        for (var batch = 0; batch < batches; batch++)
        {
            sample.Reduce(batch, axis.Other(), other, free.Part(batch, frameMode.Length));
        }

        var confinedMode = freeMode.Resized(kept.Rank);
        var confined = Scratch.Take(confinedMode.Length);
        freeMode.Reduce<double>(free.Span, kept.Values, kept.Rank, confined.Span);

        var explainedIfFree = Spectrum.Of(free, freeMode, rank).Eigenvalues.Sum();
        var explainedIfConfined = Spectrum.Of(confined, confinedMode, rank).Eigenvalues.Sum();
        var squaredError = sample.TotalSumOfSquares - explainedIfConfined;
        return explainedIfFree - explainedIfConfined
            <= (Tolerance * squaredError) + (DoubleRounding * sample.TotalSumOfSquares);
    }

    private double KeptSquares()
    {
        using var scope = Scratch.Open();
        var compressed = Projection.Of(sample, new Basis(keptRows, keptColumns, Time: new Factor(0, 1))).All.Span;
        return Vector512.Sum(Vectors.Dot(compressed, compressed));
    }

    private Factor KeptAlong(FrameAxis axis) => axis == FrameAxis.Rows ? keptRows : keptColumns;
}
