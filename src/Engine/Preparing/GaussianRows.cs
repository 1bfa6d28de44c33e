using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Preparing;

/// <summary>Rows of numbers with holes, taken as draws from a multivariate normal distribution.</summary>
internal static class GaussianRows
{
    private const int EmIterations = 15;

    /// <summary>
    /// The covariance of the rows, by the EM algorithm if they have holes. Covariances that are taken pair by pair
    /// would not agree closely enough to show the small directions, which are where wear often lies.
    /// </summary>
    /// <param name="rows">The rows one after another. NaN is a hole.</param>
    /// <param name="width">The length of a row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double[] Mean, Matrix<double> Covariance) Moments(ReadOnlySpan<double> rows, int width)
    {
        var count = Math.Max(1, rows.Length / width);
        var mean = new double[width];
        var covariance = Matrix<double>.Build.DenseIdentity(width);
        var row = new double[width];
        for (var iteration = Holes.In(rows) ? EmIterations : 1; iteration > 0; iteration--)
        {
            var precision = Precision(covariance);
            var sums = new double[width];
            var products = new double[width * width];
            for (var start = 0; start < rows.Length; start += width)
            {
                for (var i = 0; i < width; i++)
                {
                    row[i] = rows[start + i] - mean[i];
                }

                FillHoles(row, precision, products);
                Vectors.AddScaled(1.0 / count, row, sums);
                for (var i = 0; i < width; i++)
                {
                    Vectors.AddScaled(row[i], row.AsSpan(0, i + 1), products.AsSpan(i * width));
                }
            }

            covariance = Matrix<double>.Build.Dense(
                width,
                width,
                (i, j) => (products[(Math.Max(i, j) * width) + Math.Min(i, j)] / count) - (sums[i] * sums[j]));
            Vectors.AddScaled(1, sums, mean);
        }

        return (mean, covariance);
    }

    /// <summary>
    /// The inverse of a covariance, row by row. A little ridge allows for channels that copy each other.
    /// </summary>
    public static double[] Precision(Matrix<double> covariance)
    {
        var ridge = 1e-9 * Math.Max(1, covariance.Trace() / covariance.RowCount);
        return (covariance + (ridge * Matrix<double>.Build.DenseIdentity(covariance.RowCount)))
            .Inverse()
            .ToRowMajorArray();
    }

    /// <summary>Replaces the holes of a centred row by their conditional means, given the rest of the row.</summary>
    /// <param name="row">The row.</param>
    /// <param name="precision">From <see cref="Precision"/>.</param>
    /// <param name="uncertainty">Unless it is empty, the holes' conditional covariance is added to it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FillHoles(Span<double> row, ReadOnlySpan<double> precision, Span<double> uncertainty)
    {
        if (!Holes.In(row))
        {
            return;
        }

        var width = row.Length;
        Span<int> holes = stackalloc int[width];
        var count = 0;
        for (var i = 0; i < width; i++)
        {
            if (double.IsNaN(row[i]))
            {
                holes[count++] = i;
                row[i] = 0;
            }
        }

        // With P the precision, the holes m given the rest o have the mean -inverse(Pmm) Pmo x and covariance
        // inverse(Pmm).
        using var scope = Scratch.Open();
        var factor = Scratch.Doubles(count * count);
        var solution = Scratch.Doubles(count);
        for (var i = 0; i < count; i++)
        {
            var line = precision.Slice(holes[i] * width, width);
            solution[i] = -Vectors.Dot(line, row);
            for (var j = 0; j <= i; j++)
            {
                factor[(i * count) + j] = line[holes[j]];
            }
        }

        Cholesky.Factor(factor, count);
        Cholesky.Solve(factor, count, solution);
        for (var i = 0; i < count; i++)
        {
            row[holes[i]] = solution[i];
        }

        for (var i = 0; i < count && !uncertainty.IsEmpty; i++)
        {
            solution.Clear();
            solution[i] = 1;
            Cholesky.Solve(factor, count, solution);
            for (var j = 0; j <= i; j++)
            {
                uncertainty[(holes[i] * width) + holes[j]] += solution[j];
            }
        }
    }
}
