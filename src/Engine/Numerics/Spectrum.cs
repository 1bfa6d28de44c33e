using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace GridCV.Engine;

/// <summary>
/// Adds a scatter matrix times the basis to the sums, both Size x Rank. The lanes are totalled afterwards.
/// </summary>
internal delegate void Scatter(Factor basis, Span<Lanes> sums);

/// <summary>The leading eigenvectors of a scatter matrix, and their eigenvalues, largest first.</summary>
internal sealed record Spectrum(Factor Directions, double[] Eigenvalues)
{
    /// <summary>Up to this size the whole matrix is formed and decomposed.</summary>
    private const int Small = 48;

    /// <summary>Directions carried beyond those wanted, so that the wanted ones settle in a few passes.</summary>
    private const int Spare = 4;

    private const int Passes = 4;

    /// <summary>Of one tensor, unfolded along a mode.</summary>
    public static Spectrum Of(LaneBuffer tensor, Mode mode, int rank) =>
        Of((basis, sums) => mode.AddScatterTimes(tensor.Span, basis.Values, basis.Rank, sums), mode.Size, rank);

    /// <summary>Finds them by subspace iteration, which never forms a large matrix.</summary>
    public static Spectrum Of(Scatter scatter, int size, int rank)
    {
        var whole = size <= Math.Max(Small, 2 * rank);
        var basis = whole
            ? Factor.Identity(size)
            : Factor.Random(size, Math.Min(size, rank + Spare), new SeededRandom(0));
        var product = Apply(scatter, basis);
        for (var pass = 1; !whole && pass < Passes; pass++)
        {
            basis = product;
            basis.Orthonormalize(new double[basis.Rank * basis.Rank]);
            product = Apply(scatter, basis);
        }

        var small = new Factor(basis.Rank, basis.Rank);
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < basis.Rank; k++)
            {
                Vectors.AddScaled(basis.Row(i)[k], product.Row(i), small.Row(k));
            }
        }

        var inside = OfSymmetric(small, rank);
        return inside with { Directions = basis.Times(inside.Directions) };
    }

    /// <summary>The scatter matrix times a basis.</summary>
    private static Factor Apply(Scatter scatter, Factor basis)
    {
        using var scope = Scratch.Open();
        var sums = Scratch.Zeros(basis.Values.Length).Span;
        scatter(basis, sums);
        var product = new Factor(basis.Size, basis.Rank);
        Vectors.SumLanes(sums, product.Values);
        return product;
    }

    private static Spectrum OfSymmetric(Factor matrix, int rank)
    {
        var size = matrix.Size;
        if (!Array.TrueForAll(matrix.Values, double.IsFinite))
        {
            throw new FitException("The values are too large to square. Rescale the data.");
        }

        var vectors = new double[size * size];
        var values = new Complex[size];
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(
            true, size, matrix.Values, vectors, values, new double[size * size]);
        var spectrum = new Spectrum(new Factor(size, rank), new double[rank]);
        for (var k = 0; k < rank; k++)
        {
            // They come smallest first, a column at a time.
            spectrum.Eigenvalues[k] = Math.Max(0, values[size - 1 - k].Real);
            for (var i = 0; i < size; i++)
            {
                spectrum.Directions.Row(i)[k] = vectors[((size - 1 - k) * size) + i];
            }
        }

        return spectrum;
    }
}
