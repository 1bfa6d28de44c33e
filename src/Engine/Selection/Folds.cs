using GridCV.Engine.Cells;
using GridCV.Engine.Numerics;
using GridCV.Engine.Options;

namespace GridCV.Engine.Selection;

/// <summary>
/// Which fold each asset is in. A group never spans folds, and failures are spread as evenly as the groups allow.
/// </summary>
internal sealed class Folds(Dataset dataset, SweepOptions options, int outerFolds)
{
    /// <summary>How many folds some assets can be dealt into: their groups, and the assets that are in none.</summary>
    public static int MostFor(IReadOnlyList<Asset> assets) =>
        assets.Count(asset => asset.Group is null) + assets.Select(a => a.Group).OfType<string>().Distinct().Count();

    /// <summary>Every split of a sweep; or of a study, the inner splits of one outer fold.</summary>
    public IEnumerable<Split> Inside(int outer) =>
        Enumerable.Range(0, options.Folds * options.Repeats).Select(fold => new Split(outer, fold));

    /// <summary>Both lists keep the dataset's order.</summary>
    public (IReadOnlyList<Asset> Training, IReadOnlyList<Asset> HeldOut) Divide(Split split)
    {
        var training = dataset.Assets;
        var heldOut = (IReadOnlyList<Asset>)[];
        if (split.Outer != Split.None)
        {
            (training, heldOut) = HoldOut(training, outerFolds, split.Outer, stream: -2, SweepKey.OuterFolds);
        }

        if (split.Fold != Split.None)
        {
            var (repeat, fold) = Math.DivRem(split.Fold, options.Folds);
            (training, heldOut) = HoldOut(training, options.Folds, fold, stream: repeat, SweepKey.Folds);
        }

        return (training, heldOut);
    }

    private (IReadOnlyList<Asset>, IReadOnlyList<Asset>) HoldOut(
        IReadOnlyList<Asset> assets, int folds, int fold, int stream, OptionKey option)
    {
        var groups = new List<List<int>>();
        var named = new Dictionary<string, List<int>>();
        for (var i = 0; i < assets.Count; i++)
        {
            if (assets[i].Group is not { } name || !named.TryGetValue(name, out var members))
            {
                groups.Add(members = []);
                if (assets[i].Group is { } first)
                {
                    named[first] = members;
                }
            }

            members.Add(i);
        }

        if (groups.Count < folds)
        {
            var noun = named.Count > 0 ? "groups" : "assets";
            throw new InputException(
                $"Cross-validation needs at least two {noun} to deal into {option}, but there is only one.");
        }

        var shuffled = groups.ToArray();
        new SeededRandom(options.Fit.Seed, stream).Shuffle(shuffled);
        var failures = new int[folds];
        var sizes = new int[folds];
        var foldOf = new int[assets.Count];
        int Failures(List<int> group) => group.Count(i => assets[i].Failed);
        foreach (var group in shuffled.OrderByDescending(group => ((long)Failures(group) << 32) + group.Count))
        {
            // The group goes where it is needed most: to the fold with the fewest failures, if it has any, then the
            // fewest assets.
            var brings = Failures(group);
            var target = 0;
            long Load(int i) => (brings > 0 ? (long)failures[i] << 32 : 0) + sizes[i];
            for (var i = 1; i < folds; i++)
            {
                target = Load(i) < Load(target) ? i : target;
            }

            failures[target] = failures[target] + brings;
            sizes[target] = sizes[target] + group.Count;
            group.ForEach(i => foldOf[i] = target);
        }

        return ([.. assets.Where((_, i) => foldOf[i] != fold)], [.. assets.Where((_, i) => foldOf[i] == fold)]);
    }
}
