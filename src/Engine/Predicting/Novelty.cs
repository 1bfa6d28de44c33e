using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>Measures how far outside the training cores an asset's core lies.</summary>
internal readonly struct Novelty
{
    /// <summary>
    /// An asset is unlike the training assets when it is this many times as far from their mean as the furthest of
    /// them.
    /// </summary>
    public const double Margin = 1.5;

    private readonly int _features;
    private readonly double _furthest;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Novelty(in Design design)
    {
        _features = design.Features;
        var furthest = Lanes.One;
        for (var batch = 0; batch < design.Batches; batch++)
        {
            var core = design.Rows.Slice((batch * design.Stride) + 1, _features);
            furthest = Vector512.MaxNative(furthest, Vectors.Dot(core, core));
        }

        _furthest = Math.Sqrt(Vectors.MaxLane(furthest));
    }

    /// <summary>
    /// The distance of an asset's standardised core from the mean, on a scale where above 1 is unlike.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> terms) =>
        Math.Sqrt(Vectors.Dot(terms.Slice(1, _features), terms[1..])) / (Margin * _furthest);
}
