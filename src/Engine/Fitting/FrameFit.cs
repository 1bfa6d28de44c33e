using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Fitting;

/// <summary>
/// The factors of the rows and the columns under the live protocol: principal covariates regression (de Jong and Kiers)
/// of every frame. With signals T = X W and W = U1 (x) U2, it minimises
/// <code>alpha |X - T P|^2 / |X|^2 + (1 - alpha) |Y - T B|^2 / |Y|^2</code>
/// The signals are tied to the frames, so only the factors can meet the lives.
/// </summary>
/// <param name="Rows">U1, orthonormal.</param>
/// <param name="Columns">U2, orthonormal.</param>
/// <param name="Axes">Turns U1' X U2 into uncorrelated signals, the one that explains most first.</param>
/// <param name="Iterations">How many times both factors were updated.</param>
/// <param name="Stop">Why that ended.</param>
internal sealed record FrameFit(Factor Rows, Factor Columns, Factor Axes, int Iterations, StopReason Stop) : ICached
{
    /// <summary>
    /// Alpha = 0 is the limit from above. The labels settle only a few signals, and this lets the frames settle the
    /// rest.
    /// </summary>
    private const double MinAlpha = 1e-4;

    /// <summary>A frame of one column is solved among this many more principal directions than it needs.</summary>
    private const int SpareDirections = 8;

    public long Bytes => Rows.Bytes + Columns.Bytes + Axes.Bytes + 256;

    /// <summary>A basis that projects each frame on the two factors.</summary>
    public Basis WithoutTime => new(Rows, Columns, Factor.Identity(1));

    public static FrameFit Of(
        FrameMoments moments, double alpha, Ranks ranks, FitOptions options, CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        var target = moments.Target(Math.Max(alpha, MinAlpha));
        var (rows, columns, iterations, stop) = Math.Min(moments.Rows.Rank, moments.Columns.Rank) == 1
            ? InClosedForm(moments, target, ranks)
            : ByBlockUpdates(moments, target, ranks, options, cancellationToken);
        var axes = BestWithin(Kronecker(rows, columns), moments.Metric, target);
        return new FrameFit(moments.Rows.Times(rows), moments.Columns.Times(columns), axes, iterations, stop);
    }

    /// <summary>
    /// With one factor the best W is an eigenproblem. It is solved by Rayleigh and Ritz's method, among the leading
    /// principal directions and those that the labels pull towards. In a narrow table those are all directions.
    /// </summary>
    private static (Factor Rows, Factor Columns, int Iterations, StopReason Stop) InClosedForm(
        FrameMoments moments, Dense target, Ranks ranks)
    {
        var rank = ranks.P1 * ranks.P2;
        var principal = Math.Min(moments.Size, Math.Max(rank, TrainingSet.TableDirections) + SpareDirections);
        var labels = moments.Slopes.Rows;
        var candidates = Dense.Zeros(principal + (2 * labels), moments.Size);
        candidates.Slice(0, principal).Add(1, Dense.DirectionsOf(Factor.Identity(moments.Size).Leading(principal)));
        candidates.Slice(principal, labels).Add(1, moments.Slopes);
        candidates.Slice(principal + labels, labels).Add(1, moments.Slopes.Times(moments.Covariance));
        var space = Orthonormal(candidates.Slice(0, Math.Min(moments.Size, candidates.Rows)).ToFactor());
        var best =
            Orthonormal(space.Times(BestWithin(Dense.DirectionsOf(space), moments.Metric, target).Leading(rank)));
        return moments.Columns.Rank == 1
            ? (best, Factor.Identity(1), 1, StopReason.Converged)
            : (Factor.Identity(1), best, 1, StopReason.Converged);
    }

    private static (Factor Rows, Factor Columns, int Iterations, StopReason Stop) ByBlockUpdates(
        FrameMoments moments, Dense target, Ranks ranks, FitOptions options, CancellationToken cancellationToken)
    {
        var random = new SeededRandom(options.Seed, stream: -1);
        Factor StartOf(int size, int rank) =>
            options.Start == StartKind.Random ? Factor.Random(size, rank, random) : Factor.Identity(size).Leading(rank);
        var rows = StartOf(moments.Rows.Rank, ranks.P1);
        var columns = StartOf(moments.Columns.Rank, ranks.P2);
        var explained = double.NegativeInfinity;
        for (var iteration = 1; iteration <= options.MaxIterations; iteration++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var before = explained;
            (rows, _) = new FilterUpdate(moments.Metric, target, columns, isOfRows: true).Next(rows);
            (columns, explained) = new FilterUpdate(moments.Metric, target, rows, isOfRows: false).Next(columns);
            if (!(explained - before > options.Tolerance * explained))
            {
                return (rows, columns, iteration, StopReason.Converged);
            }
        }

        return (rows, columns, options.MaxIterations, StopReason.IterationLimit);
    }

    /// <summary>
    /// The generalised eigenvectors of M and A within the span of some directions, as combinations of those directions.
    /// </summary>
    private static Factor BestWithin(Dense directions, Dense metric, Dense target)
    {
        Factor Within(Dense matrix, Dense basis) => basis.Times(matrix).Times(basis.Transposed()).ToFactor();
        var (whitening, variances) = Spectrum.OfSymmetric(Within(metric, directions), directions.Rows);
        for (var i = 0; i < whitening.Values.Length; i++)
        {
            whitening.Values[i] /= Math.Sqrt(Math.Max(variances[i % variances.Length], 1e-14 * variances[0]));
        }

        var whitened = Dense.DirectionsOf(whitening).Times(directions);
        return whitening.Times(Spectrum.OfSymmetric(Within(target, whitened), directions.Rows).Directions);
    }

    /// <summary>The filters U1 (x) U2, one in each row.</summary>
    private static Dense Kronecker(Factor rows, Factor columns)
    {
        var filters = Dense.Zeros(rows.Rank * columns.Rank, rows.Size * columns.Size);
        for (var k = 0; k < filters.Rows; k++)
        {
            var filter = filters.Row(k);
            for (var i = 0; i < filter.Length; i++)
            {
                var (row, column) = Math.DivRem(i, columns.Size);
                filter[i] = rows.Row(row)[k / columns.Rank] * columns.Row(column)[k % columns.Rank];
            }
        }

        return filters;
    }

    private static Factor Orthonormal(Factor factor)
    {
        factor.Orthonormalize(new double[factor.Rank * factor.Rank]);
        return factor;
    }
}
