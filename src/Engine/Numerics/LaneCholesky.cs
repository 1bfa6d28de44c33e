using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine;

/// <summary>Solves a different system in each lane. Matrices are stored as <see cref="LowerTriangle"/>.</summary>
internal static class LaneCholesky
{
    /// <summary>
    /// This share of the mean diagonal is added to the diagonal. A regular system barely notices; a singular one, as
    /// for an asset with fewer frames than P3, gets its minimum-norm solution.
    /// </summary>
    private const double Ridge = 1e-10;

    /// <summary>Replaces the matrix by its factor, with reciprocals on the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factor(Span<Lanes> matrix, int size)
    {
        var trace = Lanes.Zero;
        for (var i = 0; i < size; i++)
        {
            trace += matrix[LowerTriangle.Length(i) + i];
        }

        var ridge = Vector512.ConditionalSelect(
            Vector512.GreaterThan(trace, Vector512.Create(1e-200)), trace * (Ridge / size), Lanes.One);
        for (var i = 0; i < size; i++)
        {
            var row = matrix.Slice(LowerTriangle.Length(i), i + 1);
            for (var j = 0; j < i; j++)
            {
                var above = matrix.Slice(LowerTriangle.Length(j), j + 1);
                row[j] = (row[j] - Vectors.Dot(above[..j], row)) * above[j];
            }

            row[i] =
                Lanes.One / Vector512.Sqrt(Vector512.MaxNative(row[i] + ridge - Vectors.Dot(row[..i], row), ridge));
        }
    }

    /// <summary>Solves in place for right-hand sides laid out as size x count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<Lanes> factor, int size, Span<Lanes> sides)
    {
        var count = sides.Length / size;
        for (var i = 0; i < size; i++)
        {
            var row = factor.Slice(LowerTriangle.Length(i), i + 1);
            for (var side = 0; side < count; side++)
            {
                var rest = sides[(i * count) + side];
                for (var j = 0; j < i; j++)
                {
                    rest -= row[j] * sides[(j * count) + side];
                }

                sides[(i * count) + side] = rest * row[i];
            }
        }

        for (var i = size - 1; i >= 0; i--)
        {
            var row = factor.Slice(LowerTriangle.Length(i), i + 1);
            for (var side = 0; side < count; side++)
            {
                var solved = sides[(i * count) + side] *= row[i];
                for (var j = 0; j < i; j++)
                {
                    sides[(j * count) + side] -= row[j] * solved;
                }
            }
        }
    }
}
