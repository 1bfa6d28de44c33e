using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// Extremely randomised trees (Geurts, Ernst and Wehenkel) for censored times. They split on martingale residuals, and
/// their leaves keep failures and exposure.
/// </summary>
/// <param name="Trees">How many trees.</param>
/// <param name="LeafRows">The fewest rows of a tree's own sample that a leaf may hold.</param>
internal sealed record ForestTrainer(int Trees, int LeafRows)
{
    /// <summary>The features to split on; null for all. One that is named twice is drawn twice as often.</summary>
    public int[]? Features { get; init; }

    public HazardModel Fit(HazardRows rows, int seed, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Trees, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(LeafRows, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows.Width, ushort.MaxValue);
        using var scope = Scratch.Open();
        var times = new IntervalTimes(rows);
        var sampler = new TreeSampler(times.Failed);
        var random = new SeededRandom(seed);
        var grid = ThresholdGrid.Of(rows);
        var features = Features ?? Enumerable.Range(0, rows.Width);
        var finder =
            new SplitFinder(rows, features, MartingaleResiduals.Of(times, sampler), sampler, grid, LeafRows, random);
        var builder = new TreeBuilder(rows, times, grid, finder);
        var sample = new int[sampler.Size];
        var trees = new Tree[Trees];
        for (var tree = 0; tree < Trees; tree++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            sampler.Draw(random, sample);
            trees[tree] = builder.Build(sample);
        }

        return new ForestModel(grid, times.OverallHazards, sampler.FailureWeight, trees);
    }
}
