using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Scoring;

/// <summary>Compares forecasts with the lives that came true.</summary>
internal static class Scores
{
    public static Metric MetricFor(Dataset dataset, SweepOptions options) =>
        options.Metric
        ?? (dataset.Assets.All(asset => asset.Failed) ? options.Fit.Rules.ErrorMetric : Metric.LogLikelihood);

    /// <summary>The losses of one fold. The error metrics pass over censored assets, whose error is unknown.</summary>
    public static (double Sum, int Count, float[] Errors) Losses(
        Query[] queries, Func<int, LifeCurve> forecastOf, Metric metric)
    {
        var sum = 0.0;
        var count = 0;
        var errors = new List<float>(metric == Metric.Median ? queries.Length : 0);
        for (var i = 0; i < queries.Length; i++)
        {
            var life = queries[i].Asset.Life!.Value;
            var failed = queries[i].Asset.Failed;
            if (metric == Metric.LogLikelihood)
            {
                sum = sum - LogLikelihood(forecastOf(i), life, failed);
                count = count + 1;
            }
            else if (failed)
            {
                var miss = Math.Abs(forecastOf(i).Quantile(0.5) - life);
                sum = sum + (metric == Metric.Rmse ? miss * miss : miss / life);
                count = count + 1;
                if (metric == Metric.Median)
                {
                    errors.Add((float)Math.Min(miss / life, float.MaxValue));
                }
            }
        }

        return (sum, count, [.. errors]);
    }

    /// <summary>A forecast beside the life that came true.</summary>
    public static ScoredPrediction Describe(
        Asset asset, int frame, double age, LifeCurve curve, Warnings flags, AgeLaw ageLaw, double level) => Describe(
            (asset.Name, frame, age, flags), new(asset.Life!.Value, asset.Failed), curve, ageLaw.At(frame), level);

    /// <summary>The same for a forecast that was kept whole.</summary>
    public static ScoredPrediction Describe(RiskForecast one, double level) =>
        Describe((one.Asset, one.Frame, one.Age, one.Flags), new(one.Life, one.Failed), one.Curve, one.AgeOnly, level);

    private static ScoredPrediction Describe(
        (string Asset, int Frame, double Age, Warnings Flags) query,
        Observation life,
        LifeCurve curve,
        LifeCurve fromAge,
        double level)
    {
        var (lower, upper) = curve.Interval(level);
        return new ScoredPrediction
        {
            Asset = query.Asset,
            Frame = query.Frame,
            Age = query.Age,
            Life = life.Time,
            Failed = life.Failed,
            Predicted = curve.Quantile(0.5),
            Lower = lower,
            Upper = upper,
            Probability = curve.Probability(life.Time),
            LogLikelihood = curve.LogLikelihood(life.Time, life.Failed),
            AgeOnly = fromAge.Quantile(0.5),
            Flags = query.Flags,
        };
    }

    /// <summary>
    /// A forecast at an age is scored as the plain law, without the wider tails that a model gives it. The loss of one
    /// forecast is therefore bounded, or a single odd asset would choose the candidate.
    /// </summary>
    private static double LogLikelihood(LifeCurve law, double life, bool failed)
    {
        const double MaxLoss = 12;
        var value = law.LogLikelihood(life, failed);
        return double.IsFinite(law.Age) ? Math.Max(value, (failed ? -Math.Log(life) : 0) - MaxLoss) : value;
    }
}
