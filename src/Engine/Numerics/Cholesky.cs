using System.Runtime.CompilerServices;

namespace GridCV.Engine.Numerics;

/// <summary>
/// Solves normal equations that may be singular, by Cholesky decomposition. A variable that is collinear with those
/// before it is dropped, and gets a coefficient of zero.
/// </summary>
internal static class Cholesky
{
    /// <summary>A variable is dropped when those before it leave under this fraction of its sum of squares.</summary>
    private const double CollinearityTolerance = 1e-12;

    /// <summary>
    /// Replaces the lower triangle of a size x size matrix by its factor, with reciprocals on the diagonal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factor(Span<double> matrix, int size)
    {
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, i + 1);
            for (var j = 0; j < i; j++)
            {
                row[j] = (row[j] - Vectors.Dot(matrix.Slice(j * size, j), row)) * matrix[(j * size) + j];
            }

            var pivot = row[i] - Vectors.Dot(row[..i], row);
            row[i] = pivot > CollinearityTolerance * row[i] && pivot > 1e-300 ? 1 / Math.Sqrt(pivot) : 0;
        }
    }

    /// <summary>
    /// Solves in place. A vector shorter than the size solves the equations of the leading variables alone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<double> factor, int size, Span<double> vector)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] = (vector[i] - Vectors.Dot(factor.Slice(i * size, i), vector)) * factor[(i * size) + i];
        }

        for (var i = vector.Length - 1; i >= 0; i--)
        {
            vector[i] *= factor[(i * size) + i];
            Vectors.AddScaled(-vector[i], factor.Slice(i * size, i), vector);
        }
    }
}
