namespace GridCV.Engine.Scoring;

/// <summary>Forecasts of about the same chance, with the share of them that was followed by a failure.</summary>
internal sealed record CalibrationBin(int Forecasts, double Expected, double Observed);

/// <summary>
/// How good the chances of failing within one horizon were. Outcomes are weighted by the inverse probability of
/// censoring, so the Brier score is Graf's and the AUC is Uno's cumulative/dynamic one. A figure is null when the
/// assets were not watched for long enough to give it.
/// </summary>
internal sealed class HorizonAccuracy
{
    private const int MinBinSize = 20;

    /// <summary>The shares of the forecasts at which bins end. They narrow at the top, where failures are.</summary>
    private static readonly double[] BinEnds = [0.2, 0.4, 0.6, 0.7, 0.8, 0.875, 0.925, 0.96, 0.985, 1];

    public HorizonAccuracy(IReadOnlyList<HorizonForecast> forecasts, double within)
    {
        Forecasts = forecasts;
        Within = within;
        Expected = forecasts.Average(one => one.Chance);
        Failures = forecasts.Where(one => one.FailedWithin(within) == true).DistinctBy(one => one.Asset).Count();

        var curve = new KaplanMeier(forecasts.Select(one => one.Outcome));
        Observed = curve.FailedBy(within);
        if (Observed is null)
        {
            return;
        }

        var known = new List<Weighted>();
        foreach (var one in forecasts)
        {
            if (one.FailedWithin(within) is { } failed)
            {
                known.Add(new Weighted(one, failed, curve.WeightAt(Math.Min(one.Outcome.Time, within))));
            }
        }

        Brier = SquaredError(known, one => one.Chance) / forecasts.Count;
        AgeOnlyBrier = SquaredError(known, one => one.AgeOnlyChance) / forecasts.Count;
        Auc = AreaUnderCurve(known, one => one.Chance);
        AgeOnlyAuc = AreaUnderCurve(known, one => one.AgeOnlyChance);
    }

    public IReadOnlyList<HorizonForecast> Forecasts { get; }

    public double Within { get; }

    /// <summary>The assets that failed within the horizon of one of their forecasts.</summary>
    public int Failures { get; }

    /// <summary>The mean of the forecast chances.</summary>
    public double Expected { get; }

    /// <summary>The Kaplan-Meier share of the forecasts that were followed by a failure within the horizon.</summary>
    public double? Observed { get; }

    public double? Auc { get; }

    public double? AgeOnlyAuc { get; }

    public double? Brier { get; }

    public double? AgeOnlyBrier { get; }

    public static HorizonAccuracy Of(IEnumerable<RiskForecast> forecasts, double within) =>
        new([.. forecasts.Select(one => HorizonForecast.Of(one, within))], within);

    /// <summary>The calibration curve, from the lowest chances. A bin that was censored too soon is left out.</summary>
    public List<CalibrationBin> Calibration()
    {
        var sorted = Forecasts.OrderBy(one => one.Chance).ToArray();
        var bins = new List<CalibrationBin>();
        var start = 0;
        foreach (var end in BinEnds.Select(share => (int)Math.Round(share * sorted.Length)))
        {
            var isLast = end == sorted.Length;
            if (end == start || (!isLast && Math.Min(end - start, sorted.Length - end) < MinBinSize))
            {
                continue;
            }

            var bin = sorted[start..end];
            if (new KaplanMeier(bin.Select(one => one.Outcome)).FailedBy(Within) is { } observed)
            {
                bins.Add(new CalibrationBin(bin.Length, bin.Average(one => one.Chance), observed));
            }

            start = end;
        }

        return bins;
    }

    private static double SquaredError(List<Weighted> known, Func<HorizonForecast, double> chance) =>
        known.Sum(one => one.Weight * Math.Pow((one.Failed ? 1 : 0) - chance(one.Forecast), 2));

    /// <summary>The weighted Mann-Whitney statistic, with ties counted as half.</summary>
    private static double? AreaUnderCurve(List<Weighted> known, Func<HorizonForecast, double> chance)
    {
        var failures = 0.0;
        var survivors = 0.0;
        var ordered = 0.0;
        foreach (var tie in known.GroupBy(one => chance(one.Forecast)).OrderBy(tie => tie.Key))
        {
            var tiedFailures = tie.Where(one => one.Failed).Sum(one => one.Weight);
            var tiedSurvivors = tie.Where(one => !one.Failed).Sum(one => one.Weight);
            ordered += tiedFailures * (survivors + (tiedSurvivors / 2));
            failures += tiedFailures;
            survivors += tiedSurvivors;
        }

        return failures > 0 && survivors > 0 ? ordered / (failures * survivors) : null;
    }

    private readonly record struct Weighted(HorizonForecast Forecast, bool Failed, double Weight);
}
