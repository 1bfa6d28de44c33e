using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine.Numerics;

/// <summary>Solves a different system in each lane. Matrices are stored as <see cref="LowerTriangle"/>.</summary>
internal static class LaneCholesky
{
    /// <summary>
    /// This fraction of the mean diagonal is added to the diagonal. It barely changes a regular system, and gives a
    /// singular one its minimum-norm solution, as for an asset with fewer frames than P3.
    /// </summary>
    private const double RidgeFraction = 1e-10;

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
            Vector512.GreaterThan(trace, Vector512.Create(1e-200)), trace * (RidgeFraction / size), Lanes.One);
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
    public static void Solve(ReadOnlySpan<Lanes> factor, int size, Span<Lanes> rightSides)
    {
        var count = rightSides.Length / size;
        for (var i = 0; i < size; i++)
        {
            var row = factor.Slice(LowerTriangle.Length(i), i + 1);
            for (var side = 0; side < count; side++)
            {
                var remainder = rightSides[(i * count) + side];
                for (var j = 0; j < i; j++)
                {
                    remainder -= row[j] * rightSides[(j * count) + side];
                }

                rightSides[(i * count) + side] = remainder * row[i];
            }
        }

        for (var i = size - 1; i >= 0; i--)
        {
            var row = factor.Slice(LowerTriangle.Length(i), i + 1);
            for (var side = 0; side < count; side++)
            {
                var solved = rightSides[(i * count) + side] *= row[i];
                for (var j = 0; j < i; j++)
                {
                    rightSides[(j * count) + side] -= row[j] * solved;
                }
            }
        }
    }
}
