using GridCV.Engine.Laws;

namespace GridCV.Engine.Blending;

/// <summary>How the members' forecasts become one: a weighted mean of their survival curves, then calibrated.</summary>
/// <param name="Weights">One for each member; they add up to 1.</param>
/// <param name="Recalibration">The correction of the mean curve.</param>
internal sealed record BlendRule(double[] Weights, Recalibration Recalibration)
{
    /// <summary>
    /// The networks and trees cannot tell that an asset is unlike the others, so the whole blend is widened.
    /// </summary>
    private const double UnlikeVariance = 0.25;

    public static BlendRule Single { get; } = new([1], Recalibration.None);

    /// <param name="forecasts">Each member's, the best landmark regression first if there is one.</param>
    /// <param name="lastFailure">The longest life that ended in a failure in training.</param>
    public CurveForecast Apply(IReadOnlyList<CurveForecast> forecasts, double lastFailure)
    {
        // Each landmark regression finds a few assets unlike by chance, so only the first member is asked.
        var flags = forecasts[0].Flags;
        var isFromAge = (flags & (Warnings.Silent | Warnings.Younger)) != 0;
        var curve = forecasts[0].Curve;
        if (!isFromAge)
        {
            curve =
                Recalibration.Apply(CurveOperations.Mix([.. forecasts.Select(forecast => forecast.Curve)], Weights));
            curve = flags.HasFlag(Warnings.Unlike) && forecasts.Count > 1 ? curve.WithError(0, UnlikeVariance) : curve;
        }

        return new CurveForecast(curve, flags | (curve.Quantile(0.5) > lastFailure ? Warnings.Beyond : Warnings.None));
    }
}
