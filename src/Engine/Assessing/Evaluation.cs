using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Assessing;

/// <summary>The accuracy when a fraction of each life had been seen.</summary>
internal sealed record AccuracyAt(double Fraction, Accuracy Accuracy);

/// <summary>Chooses where the streams of assets with known lives are cut, to measure a model on them.</summary>
internal static class Evaluation
{
    private const int Steps = 10;

    /// <summary>Cuts at fractions of each stream's length, as in the cross-validation.</summary>
    public static Func<Asset, Cuts> AtFractions(Model model, IReadOnlyList<double> fractions) =>
        asset => Cuts.ForScoring(asset, model.Options.Rules, fractions, model.State.Timeline);

    /// <summary>
    /// Cuts at the newest frame at the ages T, 2T and so on, while the stream lasts and the asset is running. A frame
    /// that is the newest at several such ages is used once.
    /// </summary>
    public static Func<Asset, Cuts> Every(double period, Timeline timeline) => asset =>
    {
        var allowance = 1e-9 * timeline.Interval;
        var frames = asset.FrameNumbers.Span;
        var counts = new List<int>();
        for (var i = 0; i < frames.Length; i++)
        {
            var due = period * Math.Max(1, Math.Ceiling((timeline.TimeOf(frames[i]) - allowance) / period));
            var next = timeline.TimeOf(i + 1 < frames.Length ? frames[i + 1] : frames[i] + 1);
            if (due < Math.Min(next, asset.Life!.Value) - allowance)
            {
                counts.Add(i + 1);
            }
        }

        return new Cuts(asset, counts);
    };

    /// <summary>Cuts at a few ages that are the same for all assets.</summary>
    public static Func<Asset, Cuts> AtCommonAges(Dataset dataset) => Every(
        Math.Max(dataset.FrameInterval, Quantiles.Median(dataset.Assets.Select(asset => asset.Life!.Value)) / 4),
        dataset.Timeline);

    /// <summary>
    /// The errors for every failed asset whose stream goes that far, at 10%, 20% ... 90% of its life.
    /// </summary>
    public static List<AccuracyAt> ByFractionOfLife(Model model, Dataset dataset, double level, double? cap)
    {
        var predictions = model.Score(
            dataset, asset => new Cuts(asset, Array.ConvertAll(StepsOf(asset), step => CountAt(asset, step))), level);
        return [.. dataset.Assets.SelectMany(StepsOf).Zip(predictions)
            .GroupBy(pair => pair.First, pair => pair.Second).OrderBy(group => group.Key)
            .Select(group => new AccuracyAt((double)group.Key / Steps, Accuracy.Of([.. group], cap)))];

        int[] StepsOf(Asset asset) => [.. Enumerable.Range(1, Steps - 1).Where(step => CountAt(asset, step) > 0)];

        int CountAt(Asset asset, int step)
        {
            var frame = dataset.Timeline.FrameAt(asset.Life!.Value * step / Steps);
            return asset.Failed && asset.FrameCount > 0 && frame <= asset.LastFrame ? asset.CountUpTo(frame) : 0;
        }
    }
}
