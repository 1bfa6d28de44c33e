using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace GridCV.Engine.Numerics;

/// <summary>
/// A tall matrix, row by row, whose columns are directions along one axis of a stream: the paper's U, transposed.
/// </summary>
[method: JsonConstructor]
internal sealed record Factor(int Size, int Rank, double[] Values)
{
    public Factor(int size, int rank)
        : this(size, rank, new double[size * rank])
    {
    }

    public long Bytes => (long)Values.Length * sizeof(double);

    public static Factor Identity(int size)
    {
        var identity = new Factor(size, size);
        for (var i = 0; i < size; i++)
        {
            identity.Row(i)[i] = 1;
        }

        return identity;
    }

    /// <summary>Orthonormal directions drawn uniformly.</summary>
    public static Factor Random(int size, int rank, SeededRandom random)
    {
        var factor = new Factor(size, rank);
        foreach (ref var value in factor.Values.AsSpan())
        {
            value = random.NextNormal();
        }

        factor.Orthonormalize(new double[rank * rank]);
        return factor;
    }

    public Span<double> Row(int index) => Values.AsSpan(index * Rank, Rank);

    /// <summary>Whether a factor that was read from a file has this shape, and the values to back it.</summary>
    public bool HasShape(int size, int rank) =>
        rank >= 1 && rank <= size && Size == size && Rank == rank && Values.LongLength == (long)size * rank;

    public Factor Copy() => this with { Values = [.. Values] };

    /// <summary>The first columns.</summary>
    public Factor Leading(int rank)
    {
        var leading = new Factor(Size, rank);
        for (var i = 0; i < Size; i++)
        {
            Row(i)[..rank].CopyTo(leading.Row(i));
        }

        return leading;
    }

    public Factor Times(Factor right)
    {
        var product = new Factor(Size, right.Rank);
        for (var i = 0; i < Size; i++)
        {
            for (var k = 0; k < Rank; k++)
            {
                Vectors.AddScaled(Row(i)[k], right.Row(k), product.Row(i));
            }
        }

        return product;
    }

    /// <summary>
    /// Replaces the matrix by Q of its QR decomposition. A column that depends on the others gets a new direction.
    /// </summary>
    /// <param name="triangle">Receives R, Rank x Rank.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Orthonormalize(Span<double> triangle)
    {
        using var scope = Scratch.Open();
        var columns = Scratch.Doubles(Size * Rank);
        var coefficients = Scratch.Doubles(Rank);
        triangle.Clear();
        for (var k = 0; k < Rank; k++)
        {
            var column = columns.Slice(k * Size, Size);
            for (var i = 0; i < Size; i++)
            {
                column[i] = Values[(i * Rank) + k];
            }

            var originalNorm = Math.Sqrt(Vectors.Dot(column, column));
            var norm = Orthogonalize(columns[..(k * Size)], column, coefficients);
            for (var j = 0; j <= k; j++)
            {
                triangle[(j * Rank) + k] = j < k ? coefficients[j] : norm;
            }

            // A dependent column is replaced by a coordinate axis. The earlier columns are fewer than Size, so some
            // axis has at least 1 / Size of its squared length outside their span.
            var dependent = norm <= 1e-14 * originalNorm;
            for (var axis = 0; dependent && axis < Size; axis++)
            {
                column.Clear();
                column[axis] = 1;
                norm = Orthogonalize(columns[..(k * Size)], column, coefficients);
                dependent = norm * norm < 0.5 / Size;
            }

            for (var i = 0; i < Size; i++)
            {
                Values[(i * Rank) + k] = column[i] /= norm;
            }
        }
    }

    /// <summary>Modified Gram-Schmidt with one reorthogonalisation. Returns the norm of what is left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Orthogonalize(ReadOnlySpan<double> earlier, Span<double> column, Span<double> coefficients)
    {
        coefficients.Clear();
        for (var pass = 0; pass < 2; pass++)
        {
            for (var j = 0; j < earlier.Length / column.Length; j++)
            {
                var other = earlier.Slice(j * column.Length, column.Length);
                var coefficient = Vectors.Dot(other, column);
                Vectors.AddScaled(-coefficient, other, column);
                coefficients[j] += coefficient;
            }
        }

        return Math.Sqrt(Vectors.Dot(column, column));
    }
}
