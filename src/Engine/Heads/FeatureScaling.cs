using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine.Heads;

/// <summary>Standardises and clips a network's inputs. Both arrays are padded with zeros to whole vectors.</summary>
/// <param name="Means">Each feature's mean.</param>
/// <param name="InverseSpreads">1 over its standard deviation, or 0 for a constant feature.</param>
internal sealed record FeatureScaling(float[] Means, float[] InverseSpreads)
{
    private const float MaxDeviations = 6;

    /// <summary>A spread under this fraction of the mean is only the rounding of single precision.</summary>
    private const double Rounding = 1e-6;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FeatureScaling Learn(HazardRows rows)
    {
        // Sums of differences from the first row do not lose the variance under a large mean.
        var origin = rows.Row(0);
        var sums = new double[rows.Width];
        var squares = new double[rows.Width];
        for (var index = 0; index < rows.Count; index++)
        {
            var row = rows.Row(index);
            for (var i = 0; i < row.Length; i++)
            {
                var difference = (double)row[i] - origin[i];
                sums[i] += difference;
                squares[i] += difference * difference;
            }
        }

        var padded = NetworkPass.PaddedWidth(rows.Width);
        var scaling = new FeatureScaling(new float[padded], new float[padded]);
        for (var i = 0; i < rows.Width; i++)
        {
            var shift = sums[i] / rows.Count;
            var mean = origin[i] + shift;
            var spread = Math.Sqrt(Math.Max(0, (squares[i] / rows.Count) - (shift * shift)));
            scaling.Means[i] = (float)mean;
            scaling.InverseSpreads[i] = spread > (Rounding * Math.Abs(mean)) + 1e-30 ? (float)(1 / spread) : 0;
        }

        return scaling;
    }

    /// <summary>Turns a padded row into inputs. A feature that is not a number counts as its mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<float> row)
    {
        var results = MemoryMarshal.Cast<float, Floats>(row);
        var means = MemoryMarshal.Cast<float, Floats>(Means);
        var inverseSpreads = MemoryMarshal.Cast<float, Floats>(InverseSpreads);
        var limit = Vector512.Create(MaxDeviations);
        for (var i = 0; i < results.Length; i++)
        {
            var z = (results[i] - means[i]) * inverseSpreads[i];
            results[i] = Vector512.ClampNative(Vector512.AndNot(z, Vector512.IsNaN(z)), -limit, limit);
        }
    }
}
