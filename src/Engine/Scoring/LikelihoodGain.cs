namespace GridCV.Engine.Scoring;

/// <summary>
/// How much higher one set of forecasts' censored log-likelihood is than another's, on the same outcomes. This is a
/// proper score, and needs no weights: a running asset counts by the chance that it was given of surviving so far.
/// </summary>
/// <param name="PerFailure">The sum of the differences, over the number of forecasts for assets that failed.</param>
/// <param name="StandardError">Its standard error, with each asset as one draw however many forecasts it has.</param>
internal readonly record struct LikelihoodGain(double PerFailure, double StandardError)
{
    // A forecast that gave its outcome no chance at all must not make the sum infinite.
    private const double MaxDifference = 20;

    // About what a hazard ratio of 1.2 for each standard deviation of a signal gains. Less is of no practical use.
    private const double MinUsefulGain = 0.02;

    /// <summary>Whether the gain is large enough to matter, and more than two standard errors.</summary>
    public bool IsClear => PerFailure > Math.Max(MinUsefulGain, 2 * StandardError);

    /// <summary>The gain of the model over knowing only the age.</summary>
    public static LikelihoodGain? OverAgeAlone(IEnumerable<RiskForecast> forecasts) => Of(
        forecasts,
        one => one.Curve.LogLikelihood(one.Life, one.Failed) - one.AgeOnly.LogLikelihood(one.Life, one.Failed));

    /// <summary>The gain, or null when fewer than two assets failed.</summary>
    /// <param name="forecasts">The forecasts.</param>
    /// <param name="difference">A forecast's log-likelihood less that of the one that it is compared with.</param>
    public static LikelihoodGain? Of(IEnumerable<RiskForecast> forecasts, Func<RiskForecast, double> difference)
    {
        var assets = forecasts.GroupBy(one => one.Asset)
            .Select(
                asset => (Gain: asset.Sum(one => Bounded(difference(one))), Failures: asset.Count(one => one.Failed)))
            .ToList();
        if (assets.Count(asset => asset.Failures > 0) < 2)
        {
            return null;
        }

        // The variance of a ratio estimator, clustered by asset.
        var failures = assets.Sum(asset => asset.Failures);
        var gain = assets.Sum(asset => asset.Gain) / failures;
        var squares = assets.Sum(asset => Math.Pow(asset.Gain - (gain * asset.Failures), 2));
        return new LikelihoodGain(gain, Math.Sqrt(squares * assets.Count / (assets.Count - 1)) / failures);
    }

    private static double Bounded(double difference) =>
        double.IsNaN(difference) ? 0 : Math.Clamp(difference, -MaxDifference, MaxDifference);
}
