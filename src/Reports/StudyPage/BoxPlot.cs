using GridCV.Engine.Numerics;
using GridCV.Reports.Charts;

namespace GridCV.Reports.StudyPage;

/// <summary>
/// Tukey's summary of a sample: quartiles, whiskers to the last values within 1.5 box lengths, and the rest.
/// </summary>
internal sealed record BoxPlot(
    double Low, double FirstQuartile, double Median, double ThirdQuartile, double High, List<double> Outliers)
{
    private const int MaxOutliers = 150;
    private const double HalfWidth = 0.22;

    public static BoxPlot Of(double[] ascending)
    {
        var first = Quantiles.OfSorted(ascending, 0.25);
        var third = Quantiles.OfSorted(ascending, 0.75);
        var reach = 1.5 * (third - first);
        var inside = ascending.ToLookup(value => value >= first - reach && value <= third + reach);
        var low = inside[true].Append(first).Min();
        var high = inside[true].Append(third).Max();
        return new(low, first, Quantiles.OfSorted(ascending, 0.5), third, high, [.. inside[false]]);
    }

    public void Draw(Plot plot, Axis y, double at, string style)
    {
        plot.Band(Bar(FirstQuartile), Bar(ThirdQuartile), style)
            .Line([.. Bar(FirstQuartile), .. Bar(ThirdQuartile).Reverse(), Bar(FirstQuartile)[0]], style)
            .Line([new(at, Low), new(at, FirstQuartile)], style).Line(Cap(Low), style)
            .Line([new(at, High), new(at, ThirdQuartile)], style).Line(Cap(High), style)
            .Line(Bar(Median), "ink")
            .Dots(
                PlotData.Subsample(Outliers, MaxOutliers).Select(value => new PlotPoint(at, value)),
                $"{style} hollow",
                radius: 2.5);

        // A whisker that runs off the scale has no cap, so that it is not taken to end there.
        PlotPoint[] Cap(double level) => y.Covers(level) ? Bar(level, HalfWidth / 2) : [];

        PlotPoint[] Bar(double level, double half = HalfWidth) => [new(at - half, level), new(at + half, level)];
    }
}
