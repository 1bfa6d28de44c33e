using GridCV.Engine.Laws;

namespace GridCV.Engine.Blending;

/// <summary>How a span of the near term went for one held-out forecast.</summary>
/// <param name="Hazard">The cumulative hazard that it gave the whole span.</param>
/// <param name="Exposed">The part of that for which the asset was watched. For a failure it is all.</param>
/// <param name="Failed">Whether the asset failed in the span.</param>
internal readonly record struct NearTermOutcome(double Hazard, double Exposed, bool Failed);

/// <summary>
/// Corrects the risk of a span of the near term over its whole range, since a blend's mean can be right while its low
/// risks are too high and its high ones too low. It is a complementary log-log regression of outcomes on forecasts.
/// </summary>
/// <param name="Shift">The logarithm of the hazard's factor at a risk of about a tenth.</param>
/// <param name="Slope">How that grows with the logarithm of the hazard.</param>
internal sealed record NearTermCalibration(double Shift, double Slope)
{
    /// <summary>How far the two are expected to lie from 0 before any evidence.</summary>
    private const double PriorShift = 0.6, PriorSlope = 0.5;

    /// <summary>Lower hazards are corrected as this one is, since no fleet has the failures to check them.</summary>
    private const double MinHazard = 1e-3;

    private const int Iterations = 20;

    /// <summary>Where the spans end, in near-term horizons. A warning may tell of only one.</summary>
    public static IReadOnlyList<double> Ends { get; } = [0.5, 1, 2];

    /// <summary>Maximises the posterior by Fisher scoring.</summary>
    /// <param name="outcomes">The held-out forecasts.</param>
    /// <param name="evidence">What each counts for.</param>
    public static NearTermCalibration Fit(IReadOnlyList<NearTermOutcome> outcomes, double evidence)
    {
        var fit = new NearTermCalibration(0, 0);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var shiftShift = 1 / (PriorShift * PriorShift * evidence);
            var slopeSlope = 1 / (PriorSlope * PriorSlope * evidence);
            var shiftSlope = 0.0;
            var byShift = -fit.Shift * shiftShift;
            var bySlope = -fit.Slope * slopeSlope;
            foreach (var (forecast, exposed, failed) in outcomes)
            {
                var (one, log) = TermsAt(forecast);
                var hazard = Math.Clamp(exposed * fit.FactorAt(forecast), 1e-12, 30);
                var ifFailed = hazard / (Math.Exp(hazard) - 1);
                var score = failed ? ifFailed : -hazard;
                var information = hazard * ifFailed;
                byShift += score * one;
                bySlope += score * log;
                shiftShift += information * one * one;
                shiftSlope += information * one * log;
                slopeSlope += information * log * log;
            }

            var determinant = (shiftShift * slopeSlope) - (shiftSlope * shiftSlope);
            var shift = ((slopeSlope * byShift) - (shiftSlope * bySlope)) / determinant;
            var slope = ((shiftShift * bySlope) - (shiftSlope * byShift)) / determinant;

            // Short steps cannot overshoot, and within these limits a higher risk stays higher.
            fit = new(
                Math.Clamp(fit.Shift + Math.Clamp(shift, -0.3, 0.3), -1.5, 1.5),
                Math.Clamp(fit.Slope + Math.Clamp(slope, -0.1, 0.1), -0.5, 1));
        }

        return fit;
    }

    /// <summary>What a cumulative hazard of the span is multiplied by.</summary>
    public double FactorAt(double hazard)
    {
        var (one, log) = TermsAt(hazard);
        return Math.Exp((Shift * one) + (Slope * log));
    }

    /// <summary>The curve with its hazard corrected in each span, and as it was after.</summary>
    public static TabulatedCurve Apply(NearTermCalibration[] spans, TabulatedCurve curve, double horizon)
    {
        var own = new double[spans.Length + 1];
        var corrected = new double[spans.Length + 1];
        var factors = new double[spans.Length + 1];
        factors[^1] = 1;
        for (var span = 0; span < spans.Length; span++)
        {
            own[span + 1] = -curve.LogSurvival(curve.Age + (horizon * Ends[span]));
            factors[span] = spans[span].FactorAt(own[span + 1] - own[span]);
            corrected[span + 1] = corrected[span] + (factors[span] * (own[span + 1] - own[span]));
        }

        return TabulatedCurve.Of(curve.Age, level =>
        {
            var hazard = Math.Exp(TabulatedCurve.LogHazards[level]);
            var span = Math.Max(0, Array.FindLastIndex(corrected, start => start < hazard));
            return curve.LogTimeLeftAt(Math.Log(own[span] + ((hazard - corrected[span]) / factors[span])));
        });
    }

    /// <summary>The correction fades for a failure that is all but certain, which keeps its timing.</summary>
    private static (double One, double Log) TermsAt(double hazard)
    {
        var fading = 1 / (1 + (hazard / 2));
        return (fading, fading * Math.Log(Math.Max(hazard, MinHazard) / 0.1));
    }
}
