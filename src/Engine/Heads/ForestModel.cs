using System.Runtime.CompilerServices;

namespace GridCV.Engine.Heads;

/// <summary>
/// Trees whose leaves keep the times left of their training rows. A forecast pools the leaves that a row reaches, each
/// with the same weight, and divides each interval's failures by its exposure.
/// </summary>
/// <remarks>The nodes of all trees lie in one list, each followed by its left subtree and then its right.</remarks>
/// <param name="Width">The features of a row.</param>
/// <param name="OverallHazards">Each interval's hazard over all rows, used where the leaves have no exposure.</param>
/// <param name="Roots">Each tree's first node.</param>
/// <param name="SplitFeatures">The feature that each node tests, or <see cref="Leaf"/>.</param>
/// <param name="Thresholds">A row goes right if its feature is above this.</param>
/// <param name="Links">A split's right child, or a leaf's number.</param>
/// <param name="LeafStarts">Where each leaf's entries begin; a last value ends the last leaf.</param>
/// <param name="Times">The <see cref="LeafTime"/> of each entry: a leaf's rows that end alike in one interval.</param>
/// <param name="Weights">Each entry's fraction of its leaf's weight.</param>
internal sealed record ForestModel(
    int Width,
    float[] OverallHazards,
    int[] Roots,
    ushort[] SplitFeatures,
    float[] Thresholds,
    int[] Links,
    int[] LeafStarts,
    ushort[] Times,
    float[] Weights) : HazardModel
{
    public const ushort Leaf = ushort.MaxValue;

    /// <summary>The hazards are shrunk to the overall ones by this much exposure, where a whole leaf has 1.</summary>
    private const double PriorExposure = 2e-4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(features.Length, Width);
        Span<double> buffer = stackalloc double[IntervalTotals.BufferLength];
        var totals = new IntervalTotals(buffer, OverallHazards.Length);
        foreach (var root in Roots)
        {
            var node = root;
            while (SplitFeatures[node] != Leaf)
            {
                node = features[SplitFeatures[node]] > Thresholds[node] ? Links[node] : node + 1;
            }

            for (var entry = LeafStarts[Links[node]]; entry < LeafStarts[Links[node] + 1]; entry++)
            {
                var time = new LeafTime(Times[entry]);
                totals.Add(time.Interval, time.Fraction, time.Failed, Weights[entry]);
            }
        }

        totals.Close();
        var prior = PriorExposure * Roots.Length;
        var cumulative = 0.0;
        for (var k = 0; k < OverallHazards.Length; k++)
        {
            cumulative += (totals.Failures[k] + (prior * OverallHazards[k])) / (totals.Exposures[k] + prior);
            atEdges[k] = cumulative;
        }

        MakeStrictlyRising(atEdges[..OverallHazards.Length]);
    }

    public override bool Fits(int width, int intervals) =>
        Width == width && OverallHazards.Length == intervals && intervals is >= 1 and <= HazardRows.MaxIntervals
        && Array.TrueForAll(OverallHazards, hazard => hazard > 0 && float.IsFinite(hazard))
        && HasValidNodes() && HasValidLeaves();

    /// <summary>Every child comes after its parent, so every path ends.</summary>
    private bool HasValidNodes()
    {
        var nodes = SplitFeatures.Length;
        bool IsValid(int node) => SplitFeatures[node] == Leaf
            ? Links[node] >= 0 && Links[node] < LeafStarts.Length - 1
            : SplitFeatures[node] < Width && Links[node] > node && Links[node] < nodes;

        return Thresholds.Length == nodes && Links.Length == nodes
            && Roots.Length > 0 && Array.TrueForAll(Roots, root => root >= 0 && root < nodes)
            && Enumerable.Range(0, nodes).All(IsValid);
    }

    private bool HasValidLeaves() =>
        Weights.Length == Times.Length
        && Array.TrueForAll(LeafStarts, start => start >= 0 && start <= Times.Length)
        && Array.TrueForAll(Times, time => new LeafTime(time).Interval < OverallHazards.Length)
        && Array.TrueForAll(Weights, weight => weight is >= 0 and <= 1);
}
