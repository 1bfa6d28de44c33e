using System.Runtime.CompilerServices;

namespace GridCV.Engine.Heads;

/// <summary>
/// Trees whose leaves keep the times left of their training rows. A forecast pools the leaves that a row reaches, each
/// with the same weight, and divides each interval's failures by its exposure.
/// </summary>
/// <param name="Grid">The thresholds that a split can have.</param>
/// <param name="OverallHazards">Each interval's hazard over all rows, used where the leaves have no exposure.</param>
/// <param name="FailureWeight">The weight of a row that failed, where a censored one has 1.</param>
/// <param name="Trees">The trees.</param>
internal sealed record ForestModel(ThresholdGrid Grid, float[] OverallHazards, float FailureWeight, Tree[] Trees)
    : HazardModel
{
    /// <summary>The hazards are shrunk to the overall ones by this much exposure, where a whole leaf has 1.</summary>
    private const double PriorExposure = 0.01;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(features.Length, Grid.Lowest.Length);
        Span<double> buffer = stackalloc double[IntervalTotals.BufferLength];
        var totals = new IntervalTotals(buffer, OverallHazards.Length);
        foreach (var tree in Trees)
        {
            var (start, end) = tree.EntriesOf(tree.LeafOf(features, Grid));
            var leafWeight = 0.0;
            for (var entry = start; entry < end; entry++)
            {
                leafWeight += WeightOf(tree, entry);
            }

            for (var entry = start; entry < end; entry++)
            {
                var time = new LeafTime(tree.Times[entry]);
                totals.Add(time.Interval, time.Fraction, time.Failed, WeightOf(tree, entry) / leafWeight);
            }
        }

        totals.Close();
        var prior = PriorExposure * Trees.Length;
        var cumulative = 0.0;
        for (var k = 0; k < OverallHazards.Length; k++)
        {
            cumulative += (totals.Failures[k] + (prior * OverallHazards[k])) / (totals.Exposures[k] + prior);
            atEdges[k] = cumulative;
        }

        MakeStrictlyRising(atEdges[..OverallHazards.Length]);
    }

    public override bool Fits(int width, int intervals) =>
        Grid.Lowest.Length == width && Grid.Steps.Length == width
        && OverallHazards.Length == intervals && intervals is >= 1 and <= HazardRows.MaxIntervals
        && Array.TrueForAll([.. OverallHazards, FailureWeight], (float value) => value > 0 && float.IsFinite(value))
        && Trees.Length > 0 && Array.TrueForAll(Trees, tree => tree?.Fits(width, intervals) == true);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WeightOf(Tree tree, int entry) =>
        tree.Counts[entry] * (new LeafTime(tree.Times[entry]).Failed ? FailureWeight : 1.0);
}
