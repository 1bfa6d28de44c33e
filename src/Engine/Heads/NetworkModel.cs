using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>An ensemble of networks, whose survival curves are averaged.</summary>
/// <param name="Width">The features of a row.</param>
/// <param name="Intervals">The intervals of time left.</param>
/// <param name="Scaling">Turns features into inputs.</param>
/// <param name="Parameters">Those of each network in turn, as <see cref="NetworkPass"/> lays them out.</param>
internal sealed record NetworkModel(int Width, int Intervals, FeatureScaling Scaling, float[] Parameters) : HazardModel
{
    /// <summary>Far above any trained parameter, and low enough that no sum overflows.</summary>
    private const float MaxParameter = 1e6f;

    /// <summary>Below this log survival the chance would underflow, and is zero for every purpose.</summary>
    private const double MinLogSurvival = -700;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(features.Length, Width);
        using var scope = Scratch.Open();
        var pass = new NetworkPass(Width, rows: 1);
        pass.Inputs(0).Clear();
        features.CopyTo(pass.Inputs(0));
        Scaling.Apply(pass.Inputs(0));

        var size = NetworkPass.ParameterCount(Width);
        var networks = Parameters.Length / size;
        var survival = Scratch.Doubles(Intervals);
        for (var network = 0; network < networks; network++)
        {
            pass.Forward(Parameters.AsSpan(network * size, size));
            var logSurvival = 0.0;
            for (var k = 0; k < Intervals; k++)
            {
                logSurvival -= pass.Hazards(0)[k];
                survival[k] += Math.Exp(Math.Max(logSurvival, MinLogSurvival));
            }
        }

        for (var k = 0; k < Intervals; k++)
        {
            atEdges[k] = -Math.Log(survival[k] / networks);
        }

        MakeStrictlyRising(atEdges[..Intervals]);
    }

    public override bool Fits(int width, int intervals) =>
        Width == width && Intervals == intervals
        && width is >= 1 and <= ushort.MaxValue && intervals is >= 1 and <= HazardRows.MaxIntervals
        && Scaling.Means.Length == NetworkPass.PaddedWidth(width)
        && Scaling.InverseSpreads.Length == Scaling.Means.Length
        && Parameters.Length > 0 && Parameters.Length % NetworkPass.ParameterCount(width) == 0
        && Array.TrueForAll(Parameters, parameter => Math.Abs(parameter) <= MaxParameter);
}
