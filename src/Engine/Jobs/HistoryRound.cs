using GridCV.Engine.Blending;
using GridCV.Engine.Cells;
using GridCV.Engine.Models;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The last round of a sweep. The chosen members forecast their held-out assets all along their streams, so that a
/// plan can replay its policy on assets that the members never saw.
/// </summary>
internal sealed class HistoryRound
{
    /// <summary>A member that weighs less is not fitted again, and the others share its weight.</summary>
    private const double MinWeight = 0.05;

    private readonly Dataset _dataset;
    private readonly SweepOptions _options;
    private readonly HistorySample _sample;
    private readonly Contender[] _members;
    private readonly BlendRule _rule;
    private readonly CellResult[] _results;

    public HistoryRound(Dataset dataset, SweepOptions options, BlendRecipe blend)
    {
        var (members, _, rule) = blend;
        int[] kept = [.. Enumerable.Range(0, members.Length).Where(i => members[i].Head == HeadChoice.Age
            || Math.Max(rule.Weights[i], rule.NearTerm?.Weights[i] ?? 0) >= MinWeight)];
        double[] Shared(double[] weights) => Array.ConvertAll(kept, i => weights[i] / kept.Sum(k => weights[k]));

        _dataset = dataset;
        _options = options;
        _sample = new HistorySample(dataset, options.Folds);
        _members = Array.ConvertAll(kept, i => members[i]);
        _rule = rule with
        {
            Weights = Shared(rule.Weights),
            NearTerm = rule.NearTerm is { } near ? near with { Weights = Shared(near.Weights) } : null,
        };
        var usesReadings = Array.Exists(_members, member => member.Head != HeadChoice.Age);
        _results = new CellResult[usesReadings ? _sample.Folds * _members.Length : 0];
    }

    /// <summary>It is empty when the age alone makes the forecast.</summary>
    public Round Round => new(
        _results.Length,
        index => _members[index % _members.Length].CellIn(SplitOf(index / _members.Length)) with { IsHistory = true },
        (index, result) => _results[index] = result);

    /// <summary>The blend's histories. Null if a cell failed.</summary>
    public HeldOutHistory[]? Blend(CancellationToken cancellationToken)
    {
        if (Array.Exists(_results, result => result.Failure is not null))
        {
            return null;
        }

        var folds = new Folds(_dataset, _options, outerFolds: 0);
        var cuts = new HeldOutCuts(_dataset, _options, isHistory: true);
        var byFold = new HeldOutHistory[_results.Length == 0 ? 0 : _sample.Folds][];
        SideBySide.Run(byFold.Length, fold => byFold[fold] = [.. HistoriesIn(fold, folds, cuts)], cancellationToken);
        return [.. byFold.SelectMany(histories => histories)];
    }

    private static Split SplitOf(int fold) => new(Split.None, fold);

    private IEnumerable<HeldOutHistory> HistoriesIn(int fold, Folds folds, HeldOutCuts cuts)
    {
        var (training, heldOut) = folds.Divide(SplitOf(fold));
        var lastFailure = training.Where(asset => asset.Failed).Max(asset => asset.Life!.Value);
        var members = _results.Skip(fold * _members.Length).Take(_members.Length)
            .Select(result => new PackedForecasts(result.Forecasts)).ToList();
        CurveForecast BlendAt((int Index, HeldOutCut Item) cut) =>
            _rule.Apply(members.ConvertAll(member => member.At(cut.Index, cut.Item.Age)), lastFailure);

        var byAsset = cuts.Of(heldOut).Index().Where(cut => cut.Item.IsRisk).ToLookup(cut => cut.Item.Asset.Name);
        return heldOut.Where(asset => byAsset.Contains(asset.Name)).Select(asset => HeldOutHistory.Of(
            asset,
            _sample.WeightOf(asset),
            [.. byAsset[asset.Name].Select(cut => (cut.Item.Frame, BlendAt(cut).Curve))]));
    }
}
