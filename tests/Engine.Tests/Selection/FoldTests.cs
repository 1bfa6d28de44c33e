using CsCheck;
using GridCV.Engine.Cells;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Tests;

public sealed class FoldTests
{
    [Fact]
    public void Every_asset_is_held_out_once_and_failures_and_sizes_are_even() =>
        Gen.Select(Gen.Int[10, 60], Gen.Int[2, 10], Gen.Int[0, 1000]).Sample(
            (assets, count, seed) =>
            {
                var fleet = Fleets.Noisy(seed, Gaps.None, assets, 1, 1, 1, censored: 0.6);
                var folds =
                    new Folds(fleet, new SweepOptions { Folds = count, Fit = new() { Seed = seed } }, outerFolds: 0);
                var heldOut = folds.Inside(Split.None).Select(split => folds.Divide(split).HeldOut).ToList();
                static int Spread(IEnumerable<int> counts) => counts.Max() - counts.Min();

                Assert.Equal(
                    fleet.Assets.Select(a => a.Name).Order(),
                    heldOut.SelectMany(fold => fold).Select(a => a.Name).Order());
                Assert.InRange(Spread(heldOut.Select(fold => fold.Count)), 0, 1);
                Assert.InRange(Spread(heldOut.Select(fold => fold.Count(asset => asset.Failed))), 0, 1);
            },
            seed: "0000000000aa", iter: 100, threads: 1);

    [Fact]
    public void A_group_spans_no_outer_or_inner_fold_and_inner_folds_never_see_the_outer_one()
    {
        var plain = Fleets.Noisy(seed: 1, Gaps.None, assets: 70, 1, 1, 1);
        var fleet =
            plain.With(plain.Assets.Select((asset, i) => asset with { Group = i < 60 ? $"site {i * i % 23}" : null }));
        var folds = new Folds(fleet, new SweepOptions { Folds = 4, Repeats = 2 }, outerFolds: 3);
        foreach (var outer in Enumerable.Range(0, 3))
        {
            var setAside = folds.Divide(new Split(outer, Split.None)).HeldOut;
            foreach (var (training, heldOut) in folds.Inside(outer).Select(folds.Divide))
            {
                var owners = new[] { training, heldOut, setAside }.SelectMany(
                    part => part.Select(asset => asset.Group ?? asset.Name).Distinct()).ToList();
                Assert.Distinct(owners);
                Assert.Equal(70, training.Count + heldOut.Count + setAside.Count);
            }
        }
    }

    [Fact]
    public void Each_repeat_and_each_seed_deals_afresh()
    {
        var fleet = Fleets.Noisy(seed: 1, Gaps.None, assets: 40, 1, 1, 1);
        string First(int seed, int fold) =>
            string.Join(
                ' ',
                new Folds(fleet, new SweepOptions { Repeats = 2, Fit = new() { Seed = seed } }, outerFolds: 0)
                .Divide(new Split(Split.None, fold)).HeldOut.Select(asset => asset.Name));
        Assert.Distinct([First(0, 0), First(0, 10), First(1, 0)]);
    }
}
