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
    // The failures must stand for this share of all lives. The longest lives, which are missing, then matter little.
    private const double MinShareOfLives = 0.8;

    /// <summary>
    /// The plain figures. Under censoring they describe the assets that failed, which are the earliest.
    /// </summary>
    /// <param name="predictions">The predictions; an asset may have several.</param>
    /// <param name="cap">When given, the root mean square errors compare remaining lives, both capped at this.</param>
    public static Accuracy Of(IReadOnlyList<ScoredPrediction> predictions, double? cap = null)
    {
        int Distinct(Func<ScoredPrediction, bool> test) =>
            predictions.Where(test).Select(p => p.Asset).Distinct().Count();
        var failed = predictions.Where(p => p.Failed).ToList();
        double? IfAny(Func<double> measure) => failed.Count > 0 ? measure() : null;
        double? Rms(Func<ScoredPrediction, double> life) =>
            IfAny(() => Math.Sqrt(failed.Average(p => SquaredMiss(p, life(p), cap))));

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

    /// <summary>
    /// The figures with each failure weighted by the inverse probability of censoring, so that they describe the whole
    /// fleet. Null when too few assets have failed for that.
    /// </summary>
    public static Accuracy? AllowingForCensoring(IReadOnlyList<ScoredPrediction> predictions, double? cap = null)
    {
        var plain = Of(predictions, cap);
        if (plain.Censored == 0)
        {
            return plain.Assets > 0 ? plain : null;
        }

        Observation[] outcomes =
            [.. predictions.DistinctBy(p => p.Asset).Select(p => new Observation(p.Life, p.Failed))];
        if (!HasEnoughFailures(outcomes))
        {
            return null;
        }

        var lives = new KaplanMeier(outcomes);
        var failed = predictions.Where(p => p.Failed).Select(p => (Row: p, Weight: lives.WeightAt(p.Life))).ToList();
        var total = failed.Sum(one => one.Weight);
        return plain with
        {
            MedianError = Quantile(p => p.Error, 0.5),
            MeanError = Mean(p => p.Error),
            Iqr = Quantile(p => p.Error, 0.75) - Quantile(p => p.Error, 0.25),
            Rmse = Math.Sqrt(Mean(p => SquaredMiss(p, p.Predicted, cap))),
            Coverage = Mean(p => p.Covered ? 1 : 0),
            AgeOnlyMedianError = Quantile(p => p.AgeOnlyError, 0.5),
            AgeOnlyMeanError = Mean(p => p.AgeOnlyError),
            AgeOnlyRmse = Math.Sqrt(Mean(p => SquaredMiss(p, p.AgeOnly, cap))),
        };

        double Mean(Func<ScoredPrediction, double> value) => failed.Sum(one => one.Weight * value(one.Row)) / total;

        // The smallest value at which the cumulative weight reaches the share.
        double Quantile(Func<ScoredPrediction, double> value, double share)
        {
            var cumulative = 0.0;
            var sorted = failed.OrderBy(one => value(one.Row)).ToList();
            return value(sorted.First(one => (cumulative += one.Weight) >= share * total).Row);
        }
    }

    /// <summary>Whether at least half the assets failed, and their lives span most of the fleet's.</summary>
    public static bool HasEnoughFailures(IReadOnlyList<Observation> lives) =>
        2 * lives.Count(life => life.Failed) >= lives.Count && new KaplanMeier(lives).TotalFailed >= MinShareOfLives;

    private static double SquaredMiss(ScoredPrediction row, double predicted, double? cap) => Math.Pow(
        cap is { } max ? Math.Min(predicted - row.Age, max) - Math.Min(row.Life - row.Age, max) : predicted - row.Life,
        2);
}
