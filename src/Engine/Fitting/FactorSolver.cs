using System.Runtime.CompilerServices;

namespace GridCV.Engine;

/// <summary>The last step of every factor update: solve each row's normal equations, then make the columns orthonormal.</summary>
internal static class FactorSolver
{
    /// <summary>
    /// Solves for the change in each row, so that a direction which the data leaves open keeps its value. R of the QR
    /// decomposition is then folded into the cores, which leaves the fitted streams as they are.
    /// </summary>
    /// <param name="grams">One Rank x Rank matrix that all rows share, or one for each row.</param>
    /// <param name="targets">The right-hand sides, Size x Rank.</param>
    /// <param name="factor">The factor to update.</param>
    /// <param name="coreMode">The factor's axis in the cores of all batches.</param>
    /// <param name="cores">The cores of all batches.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Update(ReadOnlySpan<double> grams, Span<double> targets, Factor factor, Mode coreMode, Span<Lanes> cores)
    {
        using var scope = Scratch.Open();
        var (rank, square) = (factor.Rank, factor.Rank * factor.Rank);
        var shared = grams.Length == square;
        var work = Scratch.Doubles(square);
        for (var i = 0; i < factor.Size; i++)
        {
            var gram = shared ? grams : grams.Slice(i * square, square);
            if (i == 0 || !shared)
            {
                gram.CopyTo(work);
                Cholesky.Factor(work, rank);
            }

            var change = targets.Slice(i * rank, rank);
            for (var k = 0; k < rank; k++)
            {
                change[k] -= Vectors.Dot(gram.Slice(k * rank, rank), factor.Row(i));
            }

            Cholesky.Solve(work, rank, change);
            Vectors.AddScaled(1, change, factor.Row(i));
        }

        factor.Orthonormalize(work);
        coreMode.ApplyTriangle(work, cores);
    }

    /// <summary>
    /// Totals the lanes of a series of <see cref="LowerTriangle"/> and writes each as a whole matrix, in scratch memory.
    /// </summary>
    public static Span<double> Unfold(ReadOnlySpan<Lanes> triangles, int rank)
    {
        var (pairs, square) = (LowerTriangle.Length(rank), rank * rank);
        var totals = Vectors.SumLanes(triangles);
        var grams = Scratch.Doubles(totals.Length / pairs * square);
        for (var i = 0; i < totals.Length / pairs; i++)
        {
            LowerTriangle.ToSquare(totals.Slice(i * pairs, pairs), rank, grams.Slice(i * square, square));
        }

        return grams;
    }
}
