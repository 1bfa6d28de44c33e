using GridCV.Engine.Data;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Assessing;

/// <summary>
/// Tests for informative censoring. If assets leave service for reasons that have nothing to do with wear, the one that
/// leaves is no more worn than the others of its age that are still running then.
/// </summary>
internal static class ReplacedOnCondition
{
    private const int MinAssets = 8, MinPeers = 4;

    /// <summary>The assets that left must rank this far up among their peers, on average, and surely so.</summary>
    private const double MinMeanRank = 0.65, MinScore = 3.3;

    /// <param name="forecasts">Held-out forecasts at ages that are common to the fleet.</param>
    public static IEnumerable<Caution> In(IReadOnlyList<RiskForecast>? forecasts)
    {
        var byFrame = (forecasts ?? []).Select(one => (Forecast: one, Median: one.Curve.Quantile(0.5)))
            .ToLookup(one => one.Forecast.Frame);
        var lastOfCensored = byFrame.SelectMany(frame => frame).Where(one => !one.Forecast.Failed)
            .GroupBy(one => one.Forecast.Asset, (_, own) => own.MaxBy(one => one.Forecast.Frame));
        var ranks = new List<double>();
        foreach (var (forecast, median) in lastOfCensored)
        {
            var peers = byFrame[forecast.Frame].Where(peer => peer.Forecast.Life > forecast.Life).ToList();
            if (peers.Count >= MinPeers)
            {
                ranks.Add(peers.Average(peer => (1.0 + peer.Median.CompareTo(median)) / 2));
            }
        }

        // Under independence a rank is uniform, with a variance of 1 / 12.
        if (ranks.Count >= MinAssets && ranks.Average() is >= MinMeanRank and var mean
            && (mean - 0.5) * Math.Sqrt(12 * ranks.Count) >= MinScore)
        {
            yield return new Caution(
                "Assets seem to be replaced when they look worn.",
                $"One that left service without failing looked worse than {100 * mean:F0}% of the others of its age. "
                + "Few worn assets were then left to fail, so more lives than promised may end before their interval. "
                + "If a part was about to fail, record its replacement as a failure.");
        }
    }
}
