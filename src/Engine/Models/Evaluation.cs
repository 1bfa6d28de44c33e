using GridCV.Engine.Data;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Models;

/// <summary>The accuracy when a fraction of each life had been seen.</summary>
internal sealed record AccuracyAt(double Fraction, Accuracy Accuracy);

/// <summary>A model's errors against known lives.</summary>
/// <param name="Overall">Of <paramref name="Predictions"/>.</param>
/// <param name="ByFraction">
/// Of every failed asset whose stream goes that far, cut at 10%, 20% ... 90% of its life.
/// </param>
/// <param name="Predictions">From whole streams, or from streams cut as asked.</param>
internal sealed record Evaluation(
    Accuracy Overall, IReadOnlyList<AccuracyAt> ByFraction, IReadOnlyList<ScoredPrediction> Predictions)
{
    private const int Steps = 10;

    public static Evaluation Of(
        Model model, Dataset dataset, IReadOnlyList<double>? scoreAt = null, double level = 0.9, double? cap = null)
    {
        var predictions = model.Score(dataset, scoreAt ?? [1], level);
        if (predictions.Count == 0)
        {
            throw new InputException(FleetChecks.NoFrameWithinLife);
        }

        int CountAt(Asset asset, int step)
        {
            var frame = dataset.Timeline.FrameAt(asset.Life!.Value * step / Steps);
            return asset.Failed && frame <= asset.LastFrame ? asset.CountUpTo(frame) : 0;
        }

        int[] StepsOf(Asset asset) => [.. Enumerable.Range(1, Steps - 1).Where(step => CountAt(asset, step) > 0)];
        var early =
            model.Score(
                dataset,
                asset => new Cuts(asset, Array.ConvertAll(StepsOf(asset), step => CountAt(asset, step))),
                level);
        var byFraction = dataset.Assets.SelectMany(StepsOf).Zip(early)
            .GroupBy(pair => pair.First, pair => pair.Second).OrderBy(group => group.Key)
            .Select(group => new AccuracyAt((double)group.Key / Steps, Accuracy.Of([.. group], cap)));
        return new Evaluation(Accuracy.Of(predictions, cap), [.. byFraction], predictions);
    }
}
