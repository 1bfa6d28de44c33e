using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Fitting;

/// <summary>
/// The last step of every factor update: solve each row's normal equations, then make the columns orthonormal.
/// </summary>
internal static class FactorSolver
{
    /// <summary>
    /// Solves for the change in each row, so that a coefficient which the data does not determine keeps its value.
    /// The factor then becomes Q of its QR decomposition and the cores are multiplied by R, which leaves the fitted
    /// streams unchanged.
    /// </summary>
    /// <param name="grams">One Rank x Rank matrix that all rows share, or one for each row.</param>
    /// <param name="rightSides">The right-hand sides, Size x Rank.</param>
    /// <param name="factor">The factor to update.</param>
    /// <param name="coreMode">The factor's axis in the cores of all batches.</param>
    /// <param name="cores">The cores of all batches.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Update(
        ReadOnlySpan<double> grams, Span<double> rightSides, Factor factor, Mode coreMode, Span<Lanes> cores)
    {
        using var scope = Scratch.Open();
        var rank = factor.Rank;
        var squareLength = factor.Rank * factor.Rank;
        var isShared = grams.Length == squareLength;
        var work = Scratch.Doubles(squareLength);
        for (var i = 0; i < factor.Size; i++)
        {
            var gram = isShared ? grams : grams.Slice(i * squareLength, squareLength);
            if (i == 0 || !isShared)
            {
                gram.CopyTo(work);
                Cholesky.Factor(work, rank);
            }

            var change = rightSides.Slice(i * rank, rank);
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
    /// Sums a series of lower triangles over the lanes, and writes each as a square matrix, in scratch memory.
    /// </summary>
    public static Span<double> SumGrams(ReadOnlySpan<Lanes> triangles, int rank)
    {
        var triangleLength = LowerTriangle.Length(rank);
        var squareLength = rank * rank;
        var totals = Vectors.SumLanes(triangles);
        var grams = Scratch.Doubles(totals.Length / triangleLength * squareLength);
        for (var i = 0; i < totals.Length / triangleLength; i++)
        {
            LowerTriangle.ToSquare(
                totals.Slice(i * triangleLength, triangleLength), rank, grams.Slice(i * squareLength, squareLength));
        }

        return grams;
    }
}
