using GridCV.Engine.Laws;

namespace GridCV.Engine.Blending;

/// <summary>
/// The weights up to a horizon. A sudden warning may tell much about the next days and nothing about the next months,
/// and one set of weights would then dilute it.
/// </summary>
internal sealed record NearTermWeights(double Horizon, double[] Weights)
{
    /// <summary>The last correction of each of the first spans of time. A model of version 2 has none.</summary>
    public NearTermCalibration[] Calibration { get => field ?? []; init; }
}

/// <summary>How the members' forecasts become one: a weighted mean of their survival curves, then calibrated.</summary>
/// <param name="Weights">One for each member; they add up to 1.</param>
/// <param name="NearTerm">Other weights for the time just ahead. Null if the same ones serve.</param>
/// <param name="Recalibration">The correction of the mean curve.</param>
internal sealed record BlendRule(double[] Weights, NearTermWeights? NearTerm, Recalibration Recalibration)
{
    /// <summary>
    /// The networks and trees cannot tell that an asset is unlike the others, so the whole blend is widened.
    /// </summary>
    private const double UnlikeVariance = 0.25;

    /// <summary>
    /// The spread that is added past the last failure. Members that disagree there already supply part of it.
    /// </summary>
    private const double BlendExtrapolation = 0.45, SingleExtrapolation = 0.8;

    public static BlendRule Single { get; } = new([1], null, Recalibration.None);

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
            TabulatedCurve[] curves = [.. forecasts.Select(forecast => forecast.Curve)];
            curve = CurveOperations.Mix(curves, Weights);
            curve = Recalibration.Apply(NearTerm is var (horizon, weights)
                ? CurveOperations.Join(CurveOperations.Mix(curves, weights), curve, horizon)
                : curve);
            curve = NearTerm is { Calibration: [_, ..] spans }
                ? NearTermCalibration.Apply(spans, curve, NearTerm.Horizon)
                : curve;
            curve = flags.HasFlag(Warnings.Unlike) && forecasts.Count > 1 ? curve.WithError(0, UnlikeVariance) : curve;
            curve = curve.WidenedBeyond(lastFailure, forecasts.Count > 1 ? BlendExtrapolation : SingleExtrapolation);
        }

        return new CurveForecast(curve, flags | (curve.Quantile(0.5) > lastFailure ? Warnings.Beyond : Warnings.None));
    }
}
