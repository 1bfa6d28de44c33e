using GridCV.Engine;

namespace GridCV.Workflows.Retraining;

/// <summary>
/// The error that retraining compares: relative errors summed, over the number of predictions for failed assets.
/// An asset that is still running adds only as much as it has outlived its prediction, which is the least error that it
/// can have.
/// </summary>
internal static class HeldOutError
{
    public static double Of(IReadOnlyList<ScoredPrediction> predictions) =>
        Sum(predictions, row => row.Predicted) / Failures(predictions);

    public static double OfAgeAlone(IReadOnlyList<ScoredPrediction> predictions) =>
        Sum(predictions, row => row.AgeOnly) / Failures(predictions);

    /// <summary>
    /// The error of the first predictions, when <paramref name="others"/> more failures have
    /// <paramref name="otherError"/>.
    /// </summary>
    public static double Pooled(IReadOnlyList<ScoredPrediction> predictions, int others, double otherError) =>
        (Sum(predictions, row => row.Predicted) + (others * otherError)) / (Failures(predictions) + others);

    /// <summary>
    /// The standard error of the difference of two models' errors on the same assets, each asset counted as one draw.
    /// </summary>
    public static double StandardErrorOfDifference(
        IReadOnlyList<ScoredPrediction> first, IReadOnlyList<ScoredPrediction> second)
    {
        var paired = Contributions(first)
            .Join(Contributions(second), one => one.Key, other => other.Key, (one, other) => one.Value - other.Value)
            .ToList();
        return StandardErrorOfSum(paired);
    }

    public static double StandardError(IReadOnlyList<ScoredPrediction> predictions) =>
        Failures(predictions) == 0 ? 0 : StandardErrorOfSum([.. Contributions(predictions).Values]);

    public static int Failures(IEnumerable<ScoredPrediction> predictions) => predictions.Count(row => row.Failed);

    private static double StandardErrorOfSum(List<double> parts)
    {
        var mean = parts.Average();
        return Math.Sqrt(parts.Sum(one => (one - mean) * (one - mean)) * parts.Count / Math.Max(1, parts.Count - 1));
    }

    /// <summary>What each asset adds to the error.</summary>
    private static Dictionary<string, double> Contributions(IReadOnlyList<ScoredPrediction> predictions)
    {
        var failures = Failures(predictions);
        return predictions.GroupBy(row => row.Asset)
            .ToDictionary(asset => asset.Key, asset => Sum(asset, row => row.Predicted) / failures);
    }

    private static double Sum(IEnumerable<ScoredPrediction> predictions, Func<ScoredPrediction, double> predicted) =>
        predictions.Sum(
            row =>
                (row.Failed ? Math.Abs(row.Life - predicted(row)) : Math.Max(0, row.Life - predicted(row))) / row.Life);
}
