using GridCV.Engine.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Learns a <see cref="NoiseWhitening"/> from a sample of the training rows and of the steps that follow them.
/// </summary>
internal static class WhiteningLearner
{
    /// <summary>
    /// The work grows as the square of the channels. A wider table is first narrowed, block by block.
    /// </summary>
    public const int MaxChannels = 256;

    /// <summary>The sample has about so many values, but at least so many steps for each channel.</summary>
    private const int MaxValues = 200_000, StepsPerChannel = 24;

    /// <summary>No direction's noise is taken for less than this share of its variance, however smooth it is.</summary>
    private const double MinNoiseShare = 1e-3;

    /// <summary>
    /// A channel that is constant within each asset has no noise. It gets this variance, where noise has 1.
    /// </summary>
    private const double AttributeVariance = 3;

    /// <summary>Null when the streams have too few steps to show their noise.</summary>
    /// <param name="assets">The training assets.</param>
    /// <param name="before">The steps that come before the whitening. They drop no frames.</param>
    /// <param name="width">The channels after those steps.</param>
    /// <param name="directions">If given, only so many are kept: those that vary most once whitened.</param>
    public static NoiseWhitening? Learn(
        IReadOnlyList<Asset> assets, Preparation before, int width, int? directions = null)
    {
        var steps = assets.Sum(asset => asset.FrameCount - 1L);
        if (steps < 5 * width)
        {
            return null;
        }

        using var scope = Scratch.Open();
        var stride = Math.Min(steps * width / MaxValues, steps / (StepsPerChannel * width));
        var sampled = SampledSteps(steps, 1 + (int)stride);
        var rows = Scratch.Doubles(sampled.Count * width);
        var nextRows = Scratch.Doubles(rows.Length);
        CopySteps(assets, before, sampled, rows, nextRows);
        var centres = new double[width];
        var scales = new double[width];
        for (var channel = 0; channel < width; channel++)
        {
            (centres[channel], scales[channel]) = RobustScale(rows, channel, width);
        }

        for (var i = 0; i < rows.Length; i++)
        {
            rows[i] = NoiseWhitening.Squash((rows[i] - centres[i % width]) / scales[i % width]);
            nextRows[i] = NoiseWhitening.Squash((nextRows[i] - centres[i % width]) / scales[i % width]) - rows[i];
        }

        var (means, total) = GaussianRows.Moments(rows, width);
        var (drift, stepCovariance) = GaussianRows.Moments(nextRows, width);

        // A step is the difference of two errors. A steady drift counts as noise too, or a clock would have none.
        var drifts = Vector<double>.Build.Dense(drift);
        var noise = ((stepCovariance + drifts.OuterProduct(drifts)) / 2) + (MinNoiseShare * total);
        SetAttributesApart(noise, total, nextRows);
        var mixing = InverseRoot(noise);
        if (directions is { } kept)
        {
            var axes = (mixing * total * mixing).Evd(Symmetricity.Symmetric).EigenVectors;
            mixing *= axes.SubMatrix(0, width, Math.Max(0, width - kept), Math.Min(width, kept));
        }

        return new NoiseWhitening(centres, scales, means, GaussianRows.Precision(total), mixing.ToRowMajorArray());
    }

    /// <summary>
    /// Every so many of the fleet's steps, counted through all assets. Random gaps keep the sample from falling in step
    /// with a daily cycle.
    /// </summary>
    private static List<long> SampledSteps(long steps, int stride)
    {
        var sampled = new List<long>();
        var random = new SeededRandom(0);
        for (var step = 0L; step < steps; step += 1 + (int)(random.NextDouble() * ((2 * stride) - 1)))
        {
            sampled.Add(step);
        }

        return sampled;
    }

    /// <summary>Writes the row before each sampled step, and the row after it.</summary>
    private static void CopySteps(
        IReadOnlyList<Asset> assets, Preparation before, List<long> sampled, Span<double> rows, Span<double> nextRows)
    {
        var firstStep = 0L;
        var next = 0;
        foreach (var asset in assets)
        {
            using var scope = Scratch.Open();
            var stream = before.Apply(asset, inScratch: true);
            for (; next < sampled.Count && sampled[next] - firstStep < stream.FrameCount - 1; next++)
            {
                var position = (int)(sampled[next] - firstStep);
                var row = stream.Frame(position);
                row.CopyTo(rows[(next * row.Length)..]);
                stream.Frame(position + 1).CopyTo(nextRows[(next * row.Length)..]);
            }

            firstStep += stream.FrameCount - 1;
        }
    }

    /// <summary>The median, and the distance between the 10% and 90% points as a normal standard deviation.</summary>
    public static (double Centre, double Scale) RobustScale(ReadOnlySpan<double> rows, int channel, int width)
    {
        const double NormalRange = 2.563;
        var values = new double[rows.Length / width];
        var count = 0;
        for (var i = channel; i < rows.Length; i += width)
        {
            values[count] = rows[i];
            count += double.IsNaN(rows[i]) ? 0 : 1;
        }

        if (count == 0)
        {
            return (0, 1);
        }

        Array.Resize(ref values, count);
        var low = ArrayStatistics.QuantileInplace(values, 0.1);
        var centre = ArrayStatistics.MedianInplace(values);
        var high = ArrayStatistics.QuantileInplace(values, 0.9);
        if (high > low)
        {
            return (centre, (high - low) / NormalRange);
        }

        // A counter that is nearly always zero has no such range, so a typical small count stands in.
        double[] distances = [.. values.Select(value => Math.Abs(value - centre)).Where(d => d > 0).Order()];
        return (centre, distances.Length > 0 ? Quantiles.OfSorted(distances, 0.25) : 1);
    }

    /// <summary>Keeps each channel that never moves within an asset out of the mixing.</summary>
    private static void SetAttributesApart(Matrix<double> noise, Matrix<double> total, ReadOnlySpan<double> steps)
    {
        var width = noise.RowCount;
        var moves = new bool[width];
        for (var i = 0; i < steps.Length; i++)
        {
            moves[i % width] |= Math.Abs(steps[i]) > 0;
        }

        foreach (var channel in Enumerable.Range(0, width).Where(channel => !moves[channel]))
        {
            noise.ClearRow(channel);
            noise.ClearColumn(channel);
            noise[channel, channel] = total[channel, channel] > 1e-6 ? total[channel, channel] / AttributeVariance : 1;
        }
    }

    /// <summary>
    /// The symmetric inverse square root. Of all whitenings it leaves each channel nearest to itself.
    /// </summary>
    private static Matrix<double> InverseRoot(Matrix<double> noise)
    {
        var eigen = noise.Evd(Symmetricity.Symmetric);
        var roots = eigen.D.Diagonal().Map(value => 1 / Math.Sqrt(Math.Max(value, 1e-10)), Zeros.Include);
        var vectors = eigen.EigenVectors;
        return (vectors * Matrix<double>.Build.DiagonalOfDiagonalVector(roots)).TransposeAndMultiply(vectors);
    }
}
