using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using MathNet.Numerics.Statistics;

namespace GridCV.Formats.Auditing;

/// <summary>
/// Finds attributes that were written down after the outcome. A real cause, such as a weak model, may tell much of a
/// life too. But it cannot know when watching stopped, and it leaves some scatter.
/// </summary>
internal static class AttributeLeaks
{
    private const int MinExact = 4, MinAssets = 8, MaxSplits = 40;

    public static IEnumerable<Caution> In(List<Asset> assets) =>
        from name in assets.SelectMany(asset => asset.Attributes.Keys).Distinct().Order(StringComparer.Ordinal)
        let leak = LeakOf(assets, asset => asset.Attributes.GetValueOrDefault(name))
        where leak is not null
        select new Caution(
            $"The attribute {name} {leak}, and assets in service will not show that.",
            "Remove its column.",
            IsLeak: true);

    /// <summary>What a fact about each asset gives away, if anything.</summary>
    /// <param name="assets">Assets with lives.</param>
    /// <param name="valueOf">Gives the fact, or the default value where it is unknown.</param>
    public static string? LeakOf(List<Asset> assets, Func<Asset, AttributeValue> valueOf)
    {
        var rows = assets.ConvertAll(asset => new Row(asset.Life!.Value, asset.Failed, valueOf(asset)));
        return rows.DistinctBy(row => row.Value).Skip(1).Any() ? OfLife(rows) ?? OfOutcome(rows) : null;
    }

    private static string? OfLife(List<Row> rows)
    {
        var numbers = rows.FindAll(row => row.Value.Number is not null);
        var failed = numbers.FindAll(row => row.Failed);
        if (new[] { numbers, failed }.Any(some => Agreement(some, MinExact, Correlation.Pearson) > 0.99995))
        {
            var isEqual = failed.TrueForAll(row => row.Value.Number == row.Life);
            return isEqual ? "equals the life" : "is the life in another unit";
        }

        var ofFailed = Agreement(failed, MinAssets, Correlation.Spearman);
        var ofRunning = Agreement(numbers.FindAll(row => !row.Failed), MinAssets, Correlation.Spearman);
        return ofFailed > 0.99 || (ofFailed > 0.85 && (ofRunning > 0.85 || IsProportional(failed))) || IsBinned(rows)
            ? "follows from the life"
            : null;
    }

    /// <summary>The size of the correlation with the life. It is 0 for few lives, or few values.</summary>
    private static double Agreement(
        List<Row> rows, int fewest, Func<IEnumerable<double>, IEnumerable<double>, double> correlation)
    {
        var lives = rows.DistinctBy(row => row.Life).Count();
        return lives < fewest || 2 * rows.DistinctBy(row => row.Value).Count() < lives
            ? 0
            : Math.Abs(correlation(rows.Select(row => row.Life), rows.Select(row => row.Value.Number!.Value)));
    }

    /// <summary>A total that builds up in service, such as hours or starts, is the life times a steady rate.</summary>
    private static bool IsProportional(List<Row> failed) => failed.TrueForAll(row => row.Value.Number > 0)
        && failed.Select(row => Math.Log(row.Value.Number!.Value / row.Life)).StandardDeviation()
            < 0.35 * failed.Select(row => Math.Log(row.Life)).StandardDeviation();

    /// <summary>
    /// Classes that were made from the life never overlap, and meet with no gap. Real kinds overlap or lie apart.
    /// </summary>
    private static bool IsBinned(List<Row> rows)
    {
        var failed = rows.Where(row => row.Failed && row.Value != default).OrderBy(row => row.Life).ToList();
        var classes = failed.DistinctBy(row => row.Value).Count();
        var steps = failed.Zip(failed.Skip(1))
            .Select(pair => (Gap: pair.Second.Life - pair.First.Life, Changes: pair.First.Value != pair.Second.Value))
            .ToList();
        var borders = steps.FindAll(step => step.Changes);
        return classes >= 3 && failed.Count >= 5 * classes && borders.Count == classes - 1
            && Quantiles.Median(borders.Select(step => step.Gap))
                <= 3 * steps.Where(step => step.Gap > 0).Average(step => (double?)step.Gap);
    }

    private static string? OfOutcome(List<Row> rows)
    {
        Spell[] Spells(bool failed) => [.. rows.Select(row => new Spell(0, row.Life, row.Failed == failed))];
        var failures = rows.Count(row => row.Failed);
        if (failures < 3 || rows.Count - failures < 3)
        {
            return null;
        }

        var toFail = Spell.ExpectedFailures(Spells(failed: true));
        var toRun = Spell.ExpectedFailures(Spells(failed: false));
        return Groups(rows).Any(isIn =>
        {
            var inside = rows.Index().ToLookup(row => isIn(row.Item), row => row.Index);
            var running = inside[true].Count(i => !rows[i].Failed);
            var failedOutside = inside[false].Count(i => rows[i].Failed);
            var expectedRunning = inside[true].Sum(i => toRun[i]);
            var expectedOutside = inside[false].Sum(i => toFail[i]);

            // If all were watched equally long, a leak's failures go on right up to the end of the watching.
            var isExact = running + failedOutside == 0 && (rows.Count >= 3 * MinExact || IsTwoValued(rows))
                && inside[true].Max(i => rows[i].Life) >= 0.9 * inside[false].Min(i => rows[i].Life);
            return 2 * failedOutside <= failures && expectedOutside >= 1 && failedOutside <= 0.8 * expectedOutside
                && (isExact || (expectedRunning >= 5 && running <= 0.1 * expectedRunning));
        })
            ? "says which assets failed"
            : null;
    }

    private static bool IsTwoValued(List<Row> rows) => rows.DistinctBy(row => row.Value).Count() == 2;

    /// <summary>The ways to pick assets: by having a value, by one value, by a limit, and by several values.</summary>
    private static IEnumerable<Func<Row, bool>> Groups(List<Row> rows)
    {
        var common = rows.CountBy(row => row.Value).OrderByDescending(value => value.Value).Take(MaxSplits).ToList();
        var numbers = rows.Select(row => row.Value.Number).OfType<double>().Distinct().Order();
        var limits = Samples.Evenly([.. numbers], MaxSplits);
        var ofFailed = rows.Where(row => row.Failed).CountBy(row => row.Value).Where(value => value.Value >= 3)
            .Select(value => value.Key).ToHashSet();
        IEnumerable<Func<Row, bool>> splits =
        [
            row => row.Value == default,
            .. common.Select(value => (Func<Row, bool>)(row => row.Value == value.Key)),
            .. limits.Select(limit => (Func<Row, bool>)(row => row.Value.Number > limit)),
        ];
        return splits.SelectMany(split => new[] { split, row => !split(row) })
            .Append(row => ofFailed.Contains(row.Value));
    }

    private readonly record struct Row(double Life, bool Failed, AttributeValue Value);
}
