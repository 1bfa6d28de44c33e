using GridCV.Engine.Heads;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Features;

/// <summary>
/// The level of one series at which assets fail, as a crack's length or a battery's capacity. Its features are the
/// distance that is left, and the time in which each of the <see cref="Trends"/>' slopes would cover it.
/// </summary>
/// <param name="Series">The series whose level at failure is most alike from asset to asset.</param>
/// <param name="Level">The median of that level.</param>
/// <param name="Travel">From the median start to <paramref name="Level"/>. It is negative if the series falls.</param>
internal sealed record FailureThreshold(int Series, double Level, double Travel)
{
    public const int Features = 1 + Trends.Lines;

    /// <summary>With fewer failures, some series would end at one level by chance.</summary>
    private const int MinFailures = 8;

    /// <summary>The levels at failure may scatter by at most this share of the way to them.</summary>
    private const double MaxScatter = 0.3;

    /// <summary>The limits of the time to the threshold, in usual stream lengths.</summary>
    private const double MinTime = 0.01, MaxTime = 5;

    /// <summary>Null if no series has such a level.</summary>
    /// <param name="map">Says where each series' trends lie in a row.</param>
    /// <param name="rows">The training rows.</param>
    /// <param name="lastRows">For each asset that was watched until it failed, its last row.</param>
    public static FailureThreshold? Learn(FeatureMap map, HazardRows rows, IReadOnlyList<int> lastRows)
    {
        if (lastRows.Count < MinFailures)
        {
            return null;
        }

        (FailureThreshold Threshold, double Scatter) Of(int series)
        {
            double[] ends = [.. lastRows.Select(row => Trends.LevelOf(map.TrendsOf(rows.Row(row), series)))];
            double[] starts = [.. lastRows.Select(row => Trends.StartOf(map.TrendsOf(rows.Row(row), series)))];
            var level = Quantiles.Median(ends);
            var travel = level - Quantiles.Median(starts);
            return (new(series, level, travel), Quantiles.Median(ends.Select(end => Math.Abs((end - level) / travel))));
        }

        return Enumerable.Range(0, map.Signals.Width()).Select(Of)
            .Where(one => one.Scatter <= MaxScatter && Math.Abs(one.Threshold.Travel) > 1e-6)
            .OrderBy(one => one.Scatter).Select(one => one.Threshold).FirstOrDefault();
    }

    /// <summary>Whether a threshold that was read from a file is whole, and is on one of so many series.</summary>
    public bool Fits(int series) => Series >= 0 && Series < series && Travel != 0;

    /// <summary>Writes the features from the trends of <see cref="Series"/>.</summary>
    public void Write(ReadOnlySpan<float> trends, double usualLength, Span<float> features)
    {
        var left = Math.Clamp((Level - Trends.LevelOf(trends)) / Travel, 1e-3, 10);
        features[0] = (float)left;
        for (var line = 0; line < Trends.Lines; line++)
        {
            var speed = Trends.SlopeOf(trends, line, usualLength) * usualLength / Travel;
            features[1 + line] = (float)Math.Log(MinTime + (left / Math.Max(speed, left / MaxTime)));
        }
    }
}
