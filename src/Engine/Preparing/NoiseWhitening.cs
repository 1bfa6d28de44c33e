using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Mixes a table's channels so that their steps from frame to frame are uncorrelated and of one size, as in slow
/// feature analysis. What drifts slowly then varies most, so the factors find wear and not the operating point.
/// </summary>
/// <param name="Centres">What is subtracted from each channel.</param>
/// <param name="Scales">What each is then divided by, before its tails are squashed.</param>
/// <param name="Means">The mean of each squashed channel.</param>
/// <param name="Precision">The inverse of their covariance, which fills the holes in a row.</param>
/// <param name="Mixing">
/// Channels x outputs, row by row: it turns a row of squashed channels into a whitened one.
/// </param>
internal sealed record NoiseWhitening(
    double[] Centres, double[] Scales, double[] Means, double[] Precision, double[] Mixing) : PreparationStep
{
    /// <summary>Past this many robust standard deviations a value grows only as its logarithm.</summary>
    private const double TailStart = 3;

    /// <summary>The weight of the newest row in the running level that holes are filled around.</summary>
    private const double LevelWeight = 0.4;

    /// <summary>
    /// Counters that are nearly always zero can reach billions, and would otherwise be all that is seen.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Squash(double z) =>
        Math.Abs(z) > TailStart ? Math.CopySign(TailStart + Math.Log(1 + Math.Abs(z) - TailStart), z) : z;

    /// <summary>The values in a whitened row. Only a block of a wide table has fewer than its channels.</summary>
    public int Outputs() => Mixing.Length / Centres.Length;

    public override (int Rows, int Columns) ShapeOf(int rows, int columns) => (Outputs(), 1);

    public override bool Fits(int rows, int columns) =>
        columns == 1 && rows is > 0 and <= WhiteningLearner.MaxChannels
        && new[] { Centres, Scales, Means }.All(each => each.Length == rows)
        && Precision.Length == rows * rows && Mixing.Length > 0 && Mixing.Length % rows == 0 && Outputs() <= rows;

    /// <summary>
    /// A missing reading is taken to lie at its channel's recent level, moved as the other channels say. A sensor that
    /// has never reported is thus given its regression on the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Asset Apply(Asset stream, int count, bool inScratch)
    {
        var width = Centres.Length;
        var outputs = Outputs();
        var whitened = Scratch.OrHeap(count * outputs, inScratch);
        using var scope = Scratch.Open();
        var level = Scratch.Doubles(width);
        var values = stream.Values.Span[..(count * width)];
        var rows = Scratch.OrHeap(values.Length, inScratch: true).Span;
        var hasHoles = Holes.In(values);
        ReadOnlySpan<double> centres = Centres, scales = Scales.AsSpan(0, width), means = Means.AsSpan(0, width);
        for (var position = 0; position < count; position++)
        {
            var frame = values.Slice(position * width, width);
            var row = rows.Slice(position * width, width);
            for (var i = 0; i < width; i++)
            {
                row[i] = Squash((frame[i] - centres[i]) / scales[i]) - means[i];
            }

            if (hasHoles)
            {
                FillAround(row, level, position == 0 ? 1 : LevelWeight);
            }
        }

        RowProduct.Apply(rows, new Factor(width, outputs, Mixing), whitened.Span, outputs);
        return stream.WithFrames(stream.FrameNumbers[..count], whitened);
    }

    /// <summary>Fills the row's holes, and then moves the level towards the row.</summary>
    private void FillAround(Span<double> row, Span<double> level, double weight)
    {
        if (Holes.In(row))
        {
            Vectors.AddScaled(-1, level, row);
            GaussianRows.FillHoles(row, Precision, []);
            Vectors.AddScaled(1, level, row);
        }

        for (var i = 0; i < row.Length; i++)
        {
            level[i] += weight * (row[i] - level[i]);
        }
    }
}
