using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Blending;

/// <summary>
/// Corrects a blend's probabilities. If they are right, the normal score of each true life under its forecast is
/// standard normal. This holds the mean and the standard deviation that the scores had while their assets were held
/// out.
/// </summary>
internal sealed record Recalibration(double Mean, double Spread)
{
    /// <summary>
    /// Scores further out than this count as this far, so that one wild forecast cannot widen all the others.
    /// </summary>
    private const double MaxScore = 3.5;

    /// <summary>
    /// How far the mean and the logarithm of the spread are expected to lie from 0 before any evidence.
    /// </summary>
    private const double PriorMean = 0.15, PriorLogSpread = 0.2;

    /// <summary>
    /// The variance is raised by this over the failures, for the error of the weights and of the two estimates.
    /// </summary>
    private const double SmallFleetAllowance = 3;

    public static Recalibration None { get; } = new(0, 1);

    /// <summary>Fits the censored normal law of the scores.</summary>
    /// <param name="outcomes">
    /// For each forecast, its chance of outliving the true life, and whether that was a failure.
    /// </param>
    /// <param name="evidence">What each counts for. Forecasts of one asset are nearly copies, so it is below 1.</param>
    /// <param name="failures">The assets that failed.</param>
    public static Recalibration Fit(IEnumerable<(double Survival, bool Failed)> outcomes, double evidence, int failures)
    {
        using var scope = Scratch.Open();
        var sample = TruncatedSample.Of(
            StandardLaw.Normal,
            [.. outcomes.Select(outcome => (ScoreOf(outcome.Survival), outcome.Failed, double.NegativeInfinity))]);

        // Narrowing the priors has the same effect as giving each forecast less weight.
        var narrowing = Math.Sqrt(evidence);
        var (mean, spread, _) =
            TruncatedLikelihood.FitConstant(sample, (0, PriorMean * narrowing), (0, PriorLogSpread * narrowing));
        return new Recalibration(mean, spread * Math.Sqrt(1 + (SmallFleetAllowance / failures)));
    }

    public TabulatedCurve Apply(TabulatedCurve curve) => this == None
        ? curve
        : TabulatedCurve.Of(curve.Age, level => curve.LogTimeLeftAt(
            TabulatedCurve.LogHazardOf(Math.Max(-7, Mean + (Spread * TabulatedCurve.Scores[level])))));

    /// <summary>The cumulative hazard that <see cref="Apply"/> makes of a chance of survival.</summary>
    public double HazardOf(double survival) =>
        -StandardLaw.Normal.LogSurvival((ScoreOf(survival, limit: 7) - Mean) / Spread);

    private static double ScoreOf(double survival, double limit = MaxScore) =>
        Math.Clamp(StandardLaw.Normal.FromLogSurvival(Math.Log(Math.Clamp(survival, 1e-9, 1 - 1e-9))), -limit, limit);
}
