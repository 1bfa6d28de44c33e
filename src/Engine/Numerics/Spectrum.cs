using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace GridCV.Engine.Numerics;

/// <summary>The leading eigenvectors of a scatter matrix, and their eigenvalues, largest first.</summary>
internal sealed record Spectrum(Factor Directions, double[] Eigenvalues)
{
    /// <summary>Up to this size the whole matrix is formed and decomposed.</summary>
    private const int MaxDirectSize = 48;

    /// <summary>Subspace iteration carries this many extra directions, so that the wanted ones converge fast.</summary>
    private const int Oversampling = 4;
    private const int SubspaceIterations = 4;

    /// <summary>The spectrum of one tensor, unfolded along a mode.</summary>
    public static Spectrum Of(LaneBuffer tensor, Mode mode, int rank) =>
        Of(product => product.Add(tensor.Span, mode), mode.Size, rank);

    /// <summary>The spectrum of a size x size scatter matrix.</summary>
    public static Spectrum Of(Scatter scatter, int size, int rank) => size <= Math.Max(MaxDirectSize, 2 * rank)
        ? OfSymmetric(ScatterProduct.Whole(scatter, size), rank)
        : BySubspaceIteration(scatter, size, rank);

    /// <summary>Randomised subspace iteration with a Rayleigh-Ritz step, which never forms the large matrix.</summary>
    private static Spectrum BySubspaceIteration(Scatter scatter, int size, int rank)
    {
        var basis = Factor.Random(size, Math.Min(size, rank + Oversampling), new SeededRandom(0));
        var product = ScatterProduct.Times(scatter, basis);
        for (var iteration = 1; iteration < SubspaceIterations; iteration++)
        {
            basis = product;
            basis.Orthonormalize(new double[basis.Rank * basis.Rank]);
            product = ScatterProduct.Times(scatter, basis);
        }

        var projected = new Factor(basis.Rank, basis.Rank);
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < basis.Rank; k++)
            {
                Vectors.AddScaled(basis.Row(i)[k], product.Row(i), projected.Row(k));
            }
        }

        var inSubspace = OfSymmetric(projected, rank);
        return inSubspace with { Directions = basis.Times(inSubspace.Directions) };
    }

    /// <summary>The spectrum of a symmetric matrix that is at hand.</summary>
    public static Spectrum OfSymmetric(Factor matrix, int rank)
    {
        if (!Array.TrueForAll(matrix.Values, double.IsFinite))
        {
            throw new FitException("The values are too large to square. Rescale the data.");
        }

        // The managed provider is named, because a native one on some machines would change the results' last bits.
        var size = matrix.Size;
        var vectors = new double[size * size];
        var values = new Complex[size];
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(
            isSymmetric: true, size, matrix.Values, vectors, values, new double[size * size]);

        var spectrum = new Spectrum(new Factor(size, rank), new double[rank]);
        for (var k = 0; k < rank; k++)
        {
            // Math.NET orders the eigenvalues smallest first, and stores the eigenvectors column by column.
            var column = size - 1 - k;
            spectrum.Eigenvalues[k] = Math.Max(0, values[column].Real);
            for (var i = 0; i < size; i++)
            {
                // Adding zero turns -0 into 0, so that a zero has one spelling in a stored model.
                spectrum.Directions.Row(i)[k] = vectors[(column * size) + i] + 0.0;
            }
        }

        return spectrum;
    }
}
