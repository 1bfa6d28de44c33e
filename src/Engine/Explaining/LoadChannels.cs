using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Explaining;

/// <summary>
/// Finds the channels that stand for the operating point: those that leave the least variance in all the others. A
/// channel that also drifts with wear would pass its drift on to the others, and so is chosen last.
/// </summary>
internal static class LoadChannels
{
    private const int MaxCount = 8;

    /// <summary>A factor of the steps has at least this variance, where each channel's own noise has 1.</summary>
    private const double MinFactorVariance = 50;

    /// <summary>How many there are: the number of factors that the channels' steps have in common.</summary>
    /// <param name="covariance">That of the steps.</param>
    /// <param name="precision">Its inverse, row by row. Its diagonal gives each channel's own noise.</param>
    public static int CountIn(Matrix<double> covariance, double[] precision)
    {
        var width = covariance.RowCount;
        var whitening = Matrix<double>.Build.DenseDiagonal(width, width, i => Math.Sqrt(precision[(i * width) + i]));
        var variances = (whitening * covariance * whitening).Evd(Symmetricity.Symmetric).D.Diagonal();
        return Math.Min(MaxCount, variances.Count(variance => variance >= MinFactorVariance));
    }

    /// <summary>The matrix that takes off each channel its regression on so many load channels.</summary>
    /// <param name="covariance">That of the readings.</param>
    /// <param name="count">The number of load channels, at least 1. Their own rows are zero.</param>
    public static Matrix<double> Residual(Matrix<double> covariance, int count)
    {
        var width = covariance.RowCount;
        var regular = covariance + (1e-12 * covariance.Trace() * Matrix<double>.Build.DenseIdentity(width));

        // They are added one by one. Each is then chosen twice more, given the others.
        var chosen = new List<int>();
        for (var turn = 0; turn < 3 * count; turn++)
        {
            int[] others = [.. chosen.TakeLast(count - 1)];
            chosen = [.. others, Enumerable.Range(0, width).Except(others).MinBy(j => Left(regular, [.. others, j]))];
        }

        var slopes = Slopes(regular, chosen);
        double Slope(int i, int j) => chosen.IndexOf(j) is >= 0 and var place ? slopes[place, i] : 0;
        return Matrix<double>.Build.Dense(
            width, width, (i, j) => chosen.Contains(i) ? 0 : (i == j ? 1 : 0) - Slope(i, j));
    }

    /// <summary>The sum of the logarithms of the shares of variance that the other channels have left.</summary>
    private static double Left(Matrix<double> covariance, List<int> chosen)
    {
        var slopes = Slopes(covariance, chosen);
        double Explained(int i) => chosen.Select((j, place) => slopes[place, i] * covariance[j, i]).Sum();
        return Enumerable.Range(0, covariance.RowCount).Except(chosen)
            .Sum(i => Math.Log(Math.Max(1e-12, 1 - (Explained(i) / covariance[i, i]))));
    }

    /// <summary>The regression of every channel, a column each, on the chosen ones.</summary>
    private static Matrix<double> Slopes(Matrix<double> covariance, List<int> chosen) =>
        Matrix<double>.Build.Dense(chosen.Count, chosen.Count, (a, b) => covariance[chosen[a], chosen[b]])
            .Solve(Matrix<double>.Build.Dense(chosen.Count, covariance.RowCount, (a, i) => covariance[chosen[a], i]));
}
