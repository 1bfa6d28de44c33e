using System.Runtime.CompilerServices;

namespace GridCV.Engine.Numerics;

/// <summary>A symmetric matrix stored as its lower triangle, row by row.</summary>
internal static class LowerTriangle
{
    public static int Length(int size) => size * (size + 1) / 2;

    public static int Index(int i, int j) => i >= j ? Length(i) + j : Length(j) + i;

    /// <summary>For each row u of a matrix, the lower triangle of u u'.</summary>
    public static void OuterProducts(ReadOnlySpan<double> matrix, int width, Span<double> products)
    {
        var next = 0;
        for (var start = 0; start < matrix.Length; start += width)
        {
            for (var i = 0; i < width; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    products[next++] = matrix[start + i] * matrix[start + j];
                }
            }
        }
    }

    /// <summary>
    /// The products of <see cref="OuterProducts(ReadOnlySpan{double}, int, Span{double})"/>, in scratch memory.
    /// </summary>
    public static Span<double> OuterProducts(ReadOnlySpan<double> matrix, int width)
    {
        var products = Scratch.Doubles(matrix.Length / width * Length(width));
        OuterProducts(matrix, width, products);
        return products;
    }

    /// <summary>Writes a triangle out as the whole size x size matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ToSquare<T>(ReadOnlySpan<T> triangle, int size, Span<T> square)
    {
        for (int i = 0, next = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                square[(i * size) + j] = square[(j * size) + i] = triangle[next++];
            }
        }
    }
}
