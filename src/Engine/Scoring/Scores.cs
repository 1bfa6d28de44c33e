using GridCV.Engine.Data;
using GridCV.Engine.Predicting;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Scoring;

/// <summary>Compares forecasts with the lives that came true.</summary>
internal static class Scores
{
    public static Metric MetricFor(Dataset dataset, SweepOptions options) =>
        options.Metric
        ?? (dataset.Assets.All(asset => asset.Failed) ? options.Fit.Rules.ErrorMetric : Metric.LogLikelihood);

    /// <summary>The losses of one fold. The error metrics pass over censored assets, whose error is unknown.</summary>
    public static (double Sum, int Count, float[] Errors) Losses(Query[] queries, Forecast[] forecasts, Metric metric)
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
                sum = sum - forecasts[i].Distribution.LogLikelihood(life, failed);
                count = count + 1;
            }
            else if (failed)
            {
                var miss = Math.Abs(forecasts[i].Distribution.Quantile(0.5) - life);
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

    public static ScoredPrediction[] Describe(
        Query[] queries, Forecast[] forecasts, TrainingLives training, Timeline timeline, double level)
    {
        var curve = new SurvivalCurve(training);
        return [.. queries.Zip(forecasts, (query, forecast) =>
        {
            var distribution = forecast.Distribution;
            var life = query.Asset.Life!.Value;
            var age = timeline.TimeOf(query.Frame);
            var (lower, upper) = distribution.Interval(level);
            return new ScoredPrediction
            {
                Asset = query.Asset.Name,
                Frame = query.Frame,
                Age = age,
                Life = life,
                Failed = query.Asset.Failed,
                Predicted = distribution.Quantile(0.5),
                Lower = lower,
                Upper = upper,
                Probability = distribution.Probability(life),
                LogLikelihood = distribution.LogLikelihood(life, query.Asset.Failed),
                AgeOnly = curve.MedianLife(age),
                Flags = forecast.Flags,
            };
        })];
    }
}
