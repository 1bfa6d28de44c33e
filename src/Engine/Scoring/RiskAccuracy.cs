using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Scoring;

/// <summary>
/// How good forecasts were as statements of risk. Every figure allows for censoring. The forecasts should be made at
/// ages that do not depend on the life.
/// </summary>
internal sealed class RiskAccuracy
{
    private const int MinForecastsForEarlyShare = 20;
    private const int MinHorizonFailures = 5;

    /// <summary>The default horizons, as shares of the median time for which an asset was watched afterwards.</summary>
    private static readonly double[] HorizonShares = [0.1, 0.35, 1];

    /// <param name="forecasts">At least one forecast.</param>
    /// <param name="within">The horizons; if there are none, round ones are chosen.</param>
    /// <param name="level">The chance that an interval holds the life.</param>
    /// <param name="ranked">The forecasts to take the concordance of, if not the same.</param>
    public RiskAccuracy(
        IReadOnlyList<RiskForecast> forecasts,
        IReadOnlyList<double> within,
        double level,
        IReadOnlyList<RiskForecast>? ranked = null)
    {
        Failures = forecasts.Where(one => one.Failed).DistinctBy(one => one.Asset).Count();
        Gain = LikelihoodGain.OverAgeAlone(forecasts);
        Concordance = Scoring.Concordance.Of([.. (ranked ?? forecasts).Select(
            one => (new Observation(one.Life - one.Age, one.Failed), one.Curve.Quantile(0.5) - one.Age))]);

        // The probability integral transform of a right forecast is uniform, and is censored along with the life.
        PromisedEarlyShare = (1 - level) / 2;
        var transformed =
            new KaplanMeier(forecasts.Select(one => new Observation(one.Curve.Probability(one.Life), one.Failed)));
        EarlyShare = transformed.AtRisk(PromisedEarlyShare) >= MinForecastsForEarlyShare || transformed.TotalFailed == 1
            ? transformed.FailedBy(PromisedEarlyShare)
            : null;
        InsideShare = transformed.FailedBy(1 - PromisedEarlyShare) - EarlyShare;

        Horizons = within.Count > 0
            ? [.. within.Select(horizon => HorizonAccuracy.Of(forecasts, horizon))]
            : DefaultHorizons(forecasts);
        var shortest = Horizons.Where(horizon => horizon.Failures >= MinHorizonFailures).MinBy(one => one.Within);
        NearTermGain = shortest is null
            ? null
            : GainWithin(forecasts, shortest.Within);
    }

    /// <summary>The number of assets that failed.</summary>
    public int Failures { get; }

    /// <summary>The gain in log-likelihood over knowing only the age.</summary>
    public LikelihoodGain? Gain { get; }

    /// <summary>
    /// The same over the shortest horizon alone. A model that sees failures coming only shortly before they do gains
    /// here, where the whole life's likelihood is mostly noise.
    /// </summary>
    public LikelihoodGain? NearTermGain { get; }

    public double? Concordance { get; }

    /// <summary>The share of lives that end before their interval begins. Null when too few reach it.</summary>
    public double? EarlyShare { get; }

    /// <summary>The share of lives that end inside their interval. Null when none is watched until its end.</summary>
    public double? InsideShare { get; }

    /// <summary>What <see cref="EarlyShare"/> is when the intervals are right.</summary>
    public double PromisedEarlyShare { get; }

    public IReadOnlyList<HorizonAccuracy> Horizons { get; }

    /// <summary>
    /// The horizon to quote: the first that has an AUC and at least half as many failures as any other. It is not
    /// chosen by its score.
    /// </summary>
    public HorizonAccuracy? MainHorizon
    {
        get
        {
            var scored = Horizons.Where(horizon => horizon.Auc is not null).ToList();
            return scored.Find(horizon => scored.All(other => 2 * horizon.Failures >= other.Failures));
        }
    }

    /// <summary>
    /// It asks only whether an asset failed within the time. The density would also reward knowing that lives are whole
    /// numbers, which takes no sensors.
    /// </summary>
    private static LikelihoodGain? GainWithin(IEnumerable<RiskForecast> forecasts, double time)
    {
        double LogLikelihood(RiskForecast one, TabulatedCurve curve) =>
            one.Failed ? Math.Log(curve.Probability(one.Age + time)) : curve.LogSurvival(one.Life);
        return LikelihoodGain.Of(
            forecasts.Select(one => CensoredAt(one, one.Age + time)),
            one => LogLikelihood(one, one.Curve) - LogLikelihood(one, one.AgeOnly));
    }

    private static RiskForecast CensoredAt(RiskForecast forecast, double time) =>
        forecast.Life > time ? forecast with { Life = time, Failed = false } : forecast;

    private static List<HorizonAccuracy> DefaultHorizons(IReadOnlyList<RiskForecast> forecasts)
    {
        var watched = forecasts.Select(one => one.Life - one.Age).Where(time => time > 0).ToList();
        if (watched.Count == 0)
        {
            return [];
        }

        var median = Quantiles.Median(watched);
        var horizons = HorizonShares.Select(share => RoundDown(share * median)).Distinct()
            .Select(horizon => HorizonAccuracy.Of(forecasts, horizon))
            .Where(horizon => horizon.Auc is not null).ToList();
        return horizons.FindAll(horizon => horizon.Failures >= MinHorizonFailures || horizon == horizons[^1]);
    }

    /// <summary>The largest of 1, 2 and 5 times a power of ten that is at most this.</summary>
    private static double RoundDown(double time)
    {
        var power = (int)Math.Floor(Math.Log10(time));
        var unit = Math.Pow(10, Math.Abs(power));
        var digit = (power < 0 ? time * unit : time / unit) switch { < 2 => 1, < 5 => 2, _ => 5 };
        return power < 0 ? digit / unit : digit * unit;
    }
}
