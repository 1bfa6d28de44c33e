using GridCV.Engine.Numerics;

namespace GridCV.Engine.Scoring;

/// <summary>
/// How good a set of predictions was. Errors are |predicted - true| / true over the failed assets, and null when there
/// are none. The root mean square errors are in the lives' unit. The log-likelihood is the mean over all predictions.
/// </summary>
internal sealed record Accuracy(
    int Assets,
    int Censored,
    int Flagged,
    double? MedianError,
    double? MeanError,
    double? Iqr,
    double? Rmse,
    double? Coverage,
    double LogLikelihood,
    double? AgeOnlyMedianError,
    double? AgeOnlyMeanError,
    double? AgeOnlyRmse)
{
    /// <param name="predictions">The predictions; an asset may have several.</param>
    /// <param name="cap">When given, the root mean square errors compare remaining lives, both capped at this.</param>
    public static Accuracy Of(IReadOnlyList<ScoredPrediction> predictions, double? cap = null)
    {
        int Distinct(Func<ScoredPrediction, bool> test) =>
            predictions.Where(test).Select(p => p.Asset).Distinct().Count();
        var failed = predictions.Where(p => p.Failed).ToList();
        double? IfAny(Func<double> measure) => failed.Count > 0 ? measure() : null;
        double Capped(ScoredPrediction p, double life) => cap is { } most ? Math.Min(life - p.Age, most) : life;
        double? Rms(Func<ScoredPrediction, double> life) =>
            IfAny(() => Math.Sqrt(failed.Average(p => Math.Pow(Capped(p, life(p)) - Capped(p, p.Life), 2))));

        double[] errors = [.. failed.Select(p => p.Error).Order()];
        return new Accuracy(
            Assets: Distinct(_ => true),
            Censored: Distinct(p => !p.Failed),
            Flagged: Distinct(p => p.Flags != Warnings.None),
            MedianError: IfAny(() => Quantiles.OfSorted(errors, 0.5)),
            MeanError: IfAny(errors.Average),
            Iqr: IfAny(() => Quantiles.InterquartileRange(errors)),
            Rmse: Rms(p => p.Predicted),
            Coverage: IfAny(() => failed.Average(p => p.Covered ? 1.0 : 0)),
            LogLikelihood: predictions.Sum(p => p.LogLikelihood) / Math.Max(1, predictions.Count),
            AgeOnlyMedianError: IfAny(() => Quantiles.Median(failed.Select(p => p.AgeOnlyError))),
            AgeOnlyMeanError: IfAny(() => failed.Average(p => p.AgeOnlyError)),
            AgeOnlyRmse: Rms(p => p.AgeOnly));
    }
}
