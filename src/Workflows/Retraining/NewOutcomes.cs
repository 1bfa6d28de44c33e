using GridCV.Engine;
using GridCV.Engine.Models;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;

namespace GridCV.Workflows.Retraining;

/// <summary>
/// What has happened that the current model was not trained on: the whole life of an asset that it never saw, and what
/// became of an asset that was still running when it was trained.
/// </summary>
internal sealed class NewOutcomes
{
    private const double MaxRevisedShare = 0.2;

    private readonly Model _current;
    private readonly Dataset _dataset;

    /// <summary>For each asset with a new outcome, the age that the current model knew it to have reached.</summary>
    private readonly Dictionary<string, double> _knownAges = [];

    public NewOutcomes(Model current, Dataset dataset)
    {
        _current = current;
        _dataset = dataset;
        var seen = SeenAssets.In(dataset, current);
        foreach (var asset in dataset.Assets)
        {
            if (!seen.TryGetValue(asset.Name, out var earlier))
            {
                _knownAges[asset.Name] = 0;
            }
            else if (!earlier.Failed && (asset.Failed ? asset.Life >= earlier.Life : asset.Life > earlier.Life))
            {
                _knownAges[asset.Name] = earlier.Life;
            }
        }

        var failed = dataset.Assets.Where(asset => seen.GetValueOrDefault(asset.Name)?.Failed == true).ToList();
        var revised = failed.Count(asset => !asset.Failed || asset.Life != seen[asset.Name].Life);
        AreRevised = revised > MaxRevisedShare * failed.Count;
    }

    /// <summary>Whether many of the failures that the current model was trained on now have other lives.</summary>
    public bool AreRevised { get; }

    private IEnumerable<Asset> Assets => _dataset.Assets.Where(asset => _knownAges.ContainsKey(asset.Name));

    /// <summary>The current model's predictions for these assets, cut at fractions of their streams.</summary>
    public IReadOnlyList<ScoredPrediction> Score(IReadOnlyList<double> scoreAt) =>
        _knownAges.Count == 0 ? [] : _current.Score(_dataset.With(Assets), scoreAt);

    /// <summary>
    /// A new model's gain in log-likelihood over the current one, with both forecasting from the same frames. Each
    /// likelihood is conditioned on the age that was already known, as for left truncation, so only what is new counts.
    /// </summary>
    /// <param name="heldOut">The new model's forecasts from its cross-validation.</param>
    public LikelihoodGain? GainOf(IReadOnlyList<RiskForecast> heldOut)
    {
        var forecasts = heldOut.Where(one => _knownAges.ContainsKey(one.Asset)).ToList();
        if (forecasts.Count == 0)
        {
            return null;
        }

        var frames = forecasts.ToLookup(one => one.Asset, one => one.Frame);
        var rivals = _current.ScoreRisks(_dataset.With(Assets.Where(asset => frames.Contains(asset.Name))), SameCuts)
            .ToLookup(one => (one.Asset, one.Frame));
        return LikelihoodGain.Of(
            forecasts.Where(one => rivals.Contains((one.Asset, one.Frame))),
            one => LogLikelihood(one) - LogLikelihood(rivals[(one.Asset, one.Frame)].First()));

        Cuts SameCuts(Asset asset) => new(asset, [.. frames[asset.Name].Distinct().Order().Select(asset.CountUpTo)]);
    }

    private double LogLikelihood(RiskForecast forecast) =>
        forecast.Curve.LogLikelihood(forecast.Life, forecast.Failed)
        - forecast.Curve.LogSurvival(_knownAges[forecast.Asset]);
}
