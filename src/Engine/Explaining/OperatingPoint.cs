using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Explaining;

/// <summary>
/// Corrects a table's readings to the fleet's mean operating point. The operating point is what moves many channels
/// together from one row to the next. A few <see cref="LoadChannels"/> stand for it, and each channel's regression on
/// them is taken off. Models store this, so the names of its properties must not change.
/// </summary>
/// <param name="Channels">The channels of the training table.</param>
/// <param name="Means">The mean of each.</param>
/// <param name="Scales">The usual size of each one's steps.</param>
/// <param name="Precision">The inverse covariance of the scaled steps, which fills the holes in a row.</param>
/// <param name="Residual">Channels x channels, row by row: it corrects a centred and scaled row.</param>
internal sealed record OperatingPoint(
    IReadOnlyList<string> Channels, double[] Means, double[] Scales, double[] Precision, double[] Residual)
{
    private const int MaxChannels = 128;
    private const int MaxSteps = 2000;

    /// <summary>
    /// In so many channels, the median step must be within this factor of the spread, and must shrink by it.
    /// </summary>
    private const int MinCalmedChannels = 3, MinShrinkage = 3;

    /// <summary>Null if the channels do not jump together, or if that is only an occasional glitch.</summary>
    public static OperatingPoint? Learn(IReadOnlyList<Asset> assets, IReadOnlyList<string> channels)
    {
        var width = channels.Count;
        var stride = 1 + (int)(assets.Sum(asset => (long)asset.FrameCount) / MaxSteps);
        var pairs = assets.SelectMany(asset => Enumerable.Range(1, asset.FrameCount - 1).Select(next => (asset, next)))
            .Where((_, index) => index % stride == 0).ToList();
        if (width is < MinCalmedChannels or > MaxChannels || pairs.Count < 10 * width)
        {
            return null;
        }

        var rows = Matrix<double>.Build.Dense(pairs.Count, width, (i, j) => pairs[i].asset.Frame(pairs[i].next)[j]);
        var steps = rows.MapIndexed((i, j, value) => value - pairs[i].asset.Frame(pairs[i].next - 1)[j], Zeros.Include);
        var means = ByChannel(rows, values => values.Average());
        var scales = ByChannel(steps, values => values.Average(Math.Abs) is > 0 and var size ? size : 1);
        steps.MapIndexedInplace((_, j, step) => step / scales[j]);

        var covariance = GaussianRows.Moments(steps.ToRowMajorArray(), width).Covariance;
        var precision = GaussianRows.Precision(covariance);
        var count = precision.Concat(means).All(double.IsFinite) ? LoadChannels.CountIn(covariance, precision) : 0;
        if (count == 0)
        {
            return null;
        }

        rows.MapIndexedInplace((_, j, value) => (value - means[j]) / scales[j], Zeros.Include);
        var residual = LoadChannels.Residual(GaussianRows.Moments(rows.ToRowMajorArray(), width).Covariance, count);
        var before = ByChannel(steps, MedianSize);
        var filled = steps.ToRowArrays();
        Array.ForEach(filled, step => GaussianRows.FillHoles(step, precision, []));
        var after = ByChannel(Matrix<double>.Build.DenseOfRowArrays(filled).TransposeAndMultiply(residual), MedianSize);
        var spreads = ByChannel(rows, MedianSize);
        bool IsCalmed(int j) => before[j] > MinShrinkage * after[j] && MinShrinkage * before[j] > spreads[j];
        return Enumerable.Range(0, width).Count(IsCalmed) < MinCalmedChannels
            ? null
            : new OperatingPoint(channels, means, scales, precision, residual.ToRowMajorArray());
    }

    /// <summary>Whether one that was read from a file is whole, and is for so many channels.</summary>
    public bool Fits(int width) =>
        width <= MaxChannels && Channels.Count == width && !Channels.Contains(null)
        && Means.Length == width && Scales.Length == width
        && Precision.Length == width * width && Residual.Length == width * width;

    /// <summary>One channel's corrected reading. NaN if it is missing.</summary>
    /// <param name="channel">Its position in <see cref="Channels"/>.</param>
    /// <param name="frame">A row of readings.</param>
    /// <param name="places">Where that row holds each of the <see cref="Channels"/>; -1 if nowhere.</param>
    public double Correct(int channel, ReadOnlySpan<double> frame, int[] places)
    {
        Span<double> row = stackalloc double[Means.Length];
        for (var i = 0; i < row.Length; i++)
        {
            row[i] = places[i] < 0 ? double.NaN : (frame[places[i]] - Means[i]) / Scales[i];
        }

        if (double.IsNaN(row[channel]))
        {
            return double.NaN;
        }

        GaussianRows.FillHoles(row, Precision, []);
        return Means[channel] + (Scales[channel] * Vectors.Dot(Residual.AsSpan(channel * row.Length, row.Length), row));
    }

    private static double MedianSize(IEnumerable<double> values) => Quantiles.Median(values.Select(Math.Abs));

    /// <summary>A summary of each column's observed values.</summary>
    private static double[] ByChannel(Matrix<double> rows, Func<IEnumerable<double>, double> summarise) =>
        [.. rows.EnumerateColumns().Select(column => summarise(column.Where(double.IsFinite).DefaultIfEmpty()))];
}
