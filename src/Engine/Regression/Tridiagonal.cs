using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// A symmetric matrix as Q T Q', with T tridiagonal and Q a product of Householder reflections. Adding a ridge changes
/// only the diagonal of T, so every penalty is solved in linear time, and no eigenvectors are needed. It lives in
/// scratch memory.
/// </summary>
internal readonly ref struct Tridiagonal
{
    /// <summary>
    /// Row i holds the reflection that cleared it, over the first i coordinates, scaled to a squared length of 2.
    /// </summary>
    private readonly Span<double> _reflections;

    /// <summary>Decomposes the matrix whose lower triangle is given, and takes over its memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tridiagonal(Span<double> matrix, int size)
    {
        _reflections = matrix;
        Diagonal = Scratch.Doubles(size);
        Below = Scratch.Doubles(size);
        var image = Scratch.Doubles(size);
        for (var i = size - 1; i > 0; i--)
        {
            var v = matrix.Slice(i * size, i);
            var norm = Math.Sqrt(Vectors.Dot(v, v));
            Diagonal[i] = matrix[(i * size) + i];
            if (i == 1 || norm < 1e-100)
            {
                Below[i] = v[^1];
                v.Clear();
                continue;
            }

            Below[i] = -Math.CopySign(norm, v[^1]);
            var scale = 1 / Math.Sqrt(norm * (norm + Math.Abs(v[^1])));
            v[^1] -= Below[i];
            foreach (ref var value in v)
            {
                value *= scale;
            }

            // With w = A v - (v' A v / 2) v, the reflected matrix is A - v w' - w v'.
            var w = image[..i];
            for (var j = 0; j < i; j++)
            {
                var row = matrix.Slice(j * size, j + 1);
                w[j] = Vectors.Dot(row, v);
                Vectors.AddScaled(v[j], row[..j], w);
            }

            Vectors.AddScaled(-0.5 * Vectors.Dot(v, w), v, w);
            for (var j = 0; j < i; j++)
            {
                var row = matrix.Slice(j * size, j + 1);
                Vectors.AddScaled(-v[j], w[..(j + 1)], row);
                Vectors.AddScaled(-w[j], v[..(j + 1)], row);
            }
        }

        Diagonal[0] = matrix[0];
    }

    /// <summary>What <see cref="Rotate"/> takes.</summary>
    public ReadOnlySpan<double> Reflections => _reflections;

    public Span<double> Diagonal { get; }

    /// <summary>Below[i] is T[i, i - 1].</summary>
    public Span<double> Below { get; }

    /// <summary>x = Q' x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(ReadOnlySpan<double> reflections, Span<double> x)
    {
        for (var i = x.Length - 1; i > 1; i--)
        {
            var v = reflections.Slice(i * x.Length, i);
            Vectors.AddScaled(-Vectors.Dot(v, x), v, x);
        }
    }

    /// <summary>Q, size x size, in scratch memory: a row vector times it is rotated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Rotation()
    {
        var size = Diagonal.Length;
        var rotation = Scratch.Doubles(size * size);
        var shares = Scratch.Doubles(size);
        for (var i = 0; i < size; i++)
        {
            // Outside its leading i x i block the product so far is the identity, which this reflection leaves alone.
            var v = _reflections.Slice(i * size, i);
            shares.Clear();
            for (var j = 0; j < i; j++)
            {
                Vectors.AddScaled(v[j], rotation.Slice(j * size, i), shares);
            }

            for (var j = 0; j < i; j++)
            {
                Vectors.AddScaled(-v[j], shares[..i], rotation[(j * size)..]);
            }

            rotation[(i * size) + i] = 1;
        }

        return rotation;
    }
}
