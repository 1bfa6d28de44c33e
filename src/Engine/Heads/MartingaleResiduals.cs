using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine.Heads;

/// <summary>
/// What the trees split on: a row's observed failures less those that the overall hazard expects, by each of eight
/// horizons. A censored row contributes the exposure that it has, and needs no other treatment.
/// </summary>
internal static class MartingaleResiduals
{
    public const int Horizons = 8;

    /// <summary>Each row's residuals, scaled to a mean square of 1 at each horizon, times the row's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Singles[] Of(IntervalTimes times, TreeSampler sampler)
    {
        var hazards = times.OverallHazards;
        var before = new float[hazards.Length + 1];
        for (var k = 0; k < hazards.Length; k++)
        {
            before[k + 1] = before[k] + hazards[k];
        }

        // The horizons are the ends of evenly spaced intervals, which are themselves fine near zero.
        int[] lastIntervals =
            [.. Enumerable.Range(0, Horizons).Select(h => ((2 * h) + 1) * hazards.Length / (2 * Horizons))];
        var horizons = Vector256.Create(lastIntervals);
        var expectedByHorizon = Vector256.Create(Array.ConvertAll(lastIntervals, k => before[k + 1]));

        var residuals = new Singles[times.Times.Length];
        var squares = Singles.Zero;
        for (var row = 0; row < residuals.Length; row++)
        {
            int interval = times.LastIntervals[row];
            var expected = before[interval] + (hazards[interval] * (times.Times[row] - interval));
            var hasEnded = Vector256.LessThanOrEqual(Vector256.Create(interval), horizons).AsSingle();
            var atEnd = Vector256.Create((times.Failed[row] ? 1 : 0) - expected);
            residuals[row] = Vector256.ConditionalSelect(hasEnded, atEnd, -expectedByHorizon);
            squares += residuals[row] * residuals[row];
        }

        var scales = Singles.One / (Vector256.Sqrt(squares / residuals.Length) + Vector256.Create(1e-9f));
        for (var row = 0; row < residuals.Length; row++)
        {
            residuals[row] *= scales * sampler.Weights[row];
        }

        return residuals;
    }
}
