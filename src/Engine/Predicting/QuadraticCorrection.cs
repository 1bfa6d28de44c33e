using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Predicting;

/// <summary>
/// One quadratic term in the ridge's own prediction. Wear seldom maps to life along a straight line: among assets of
/// one age, the most worn crowd just above that age. A single coefficient follows the curve where squaring every
/// feature would overfit.
/// </summary>
/// <remarks>
/// It is fitted to leave-one-out predictions, shrinks to nothing without evidence, and never reverses their order.
/// </remarks>
internal readonly struct QuadraticCorrection
{
    /// <summary>
    /// The coefficient is multiplied by 1 - ShrinkageThreshold / t^2, t being its t statistic, and is 0 when that is
    /// negative.
    /// </summary>
    private const double ShrinkageThreshold = 2;

    private readonly double _mean;
    private readonly double _inverseSpread;
    private readonly double _skew;
    private readonly double _lowest;
    private readonly double _highest;
    private readonly double _coefficient;

    /// <param name="predictions">The leave-one-out predictions.</param>
    /// <param name="responses">What they predict.</param>
    /// <param name="weights">The ridge's weights; 0 for a place that takes no part.</param>
    /// <param name="count">How many observations the weights stand for.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QuadraticCorrection(
        ReadOnlySpan<Lanes> predictions, ReadOnlySpan<Lanes> responses, ReadOnlySpan<Lanes> weights, int count)
    {
        Lanes total = default, second = default, third = default, highest = default, negatedLowest = default;
        foreach (var weight in weights)
        {
            total += weight;
        }

        var share = 1 / Vector512.Sum(total);
        _mean = Vector512.Sum(Vectors.Dot(weights, predictions)) * share;
        for (var batch = 0; batch < weights.Length; batch++)
        {
            var centred =
                Vector512.GreaterThan(weights[batch], Lanes.Zero) & (predictions[batch] - Vector512.Create(_mean));
            var square = weights[batch] * centred * centred;
            second = second + square;
            third = third + (square * centred);
            highest = Vector512.MaxNative(highest, centred);
            negatedLowest = Vector512.MaxNative(negatedLowest, -centred);
        }

        var spread = Math.Sqrt(Vector512.Sum(second) * share);
        if (!(spread > 1e-12 * Math.Abs(_mean)))
        {
            return;
        }

        _inverseSpread = 1 / spread;
        _skew = Vector512.Sum(third) * share / (spread * spread * spread);
        _lowest = -Vectors.MaxLane(negatedLowest) / spread;
        _highest = Vectors.MaxLane(highest) / spread;

        Lanes terms = default, products = default, misses = default;
        for (var batch = 0; batch < weights.Length; batch++)
        {
            var term = Term(predictions[batch]);
            var miss = responses[batch] - predictions[batch];
            terms += weights[batch] * term * term;
            products += weights[batch] * term * miss;
            misses += weights[batch] * miss * miss;
        }

        var coefficient = Vector512.Sum(products) / (Vector512.Sum(terms) + (1e-9 / share));
        var evidence = coefficient * Vector512.Sum(products) / (Vector512.Sum(misses) / count);
        if (evidence > ShrinkageThreshold)
        {
            // The slope of prediction + coefficient x term is 1 + coefficient (2 z - skew) / spread, and must not be
            // negative.
            _coefficient = Math.Clamp(
                coefficient * (1 - (ShrinkageThreshold / evidence)),
                -spread / Math.Max((2 * _highest) - _skew, 1e-9),
                spread / Math.Max(_skew - (2 * _lowest), 1e-9));
        }
    }

    /// <summary>
    /// What to add to predictions. Beyond those that it was fitted to, it stays as it is at their edge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes At(Lanes predictions) => _coefficient * Term(predictions);

    /// <summary>z^2, made orthogonal to 1 and to z, the standardised prediction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Term(Lanes predictions)
    {
        var z = (predictions - Vector512.Create(_mean)) * _inverseSpread;
        z = Vector512.ClampNative(z, Vector512.Create(_lowest), Vector512.Create(_highest));
        return (z * (z - Vector512.Create(_skew))) - Lanes.One;
    }
}
