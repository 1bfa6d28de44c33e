using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>Turns another asset's core into the terms of a <see cref="Design"/>.</summary>
/// <param name="Means">The mean of each feature in the design.</param>
/// <param name="InverseSpreads">1 over each feature's standard deviation; 0 for a constant.</param>
/// <param name="Degree">The highest power of each feature.</param>
internal sealed record TermScaling(double[] Means, double[] InverseSpreads, int Degree)
{
    /// <summary>The number of terms.</summary>
    public int Width => 1 + (Means.Length * Degree);

    /// <summary>The terms of the asset at a place among cores that are laid out as the training cores were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TermsOf(LaneBuffer cores, int place, Span<double> terms)
    {
        var features = Means.Length;
        var (batch, lane) = Math.DivRem(place, LaneBuffer.Width);
        var values = cores.Part(batch, features).Flat();
        terms[0] = 1;
        for (var i = 0; i < features; i++)
        {
            var z = Math.Clamp((values[(i * LaneBuffer.Width) + lane] - Means[i]) * InverseSpreads[i], -1e20, 1e20);
            var power = 1.0;
            for (var order = 0; order < Degree; order++)
            {
                power *= z;
                terms[1 + (order * features) + i] = power;
            }
        }
    }
}
