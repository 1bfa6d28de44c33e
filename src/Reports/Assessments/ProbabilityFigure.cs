using GridCV.Engine;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using MathNet.Numerics.Distributions;

namespace GridCV.Reports.Assessments;

/// <summary>
/// The probability plot of the residuals. A residual is the predicted chance of failing by the true life, on the normal
/// scale, so the plot reads the same for every law and for predictions made at different ages.
/// </summary>
internal static class ProbabilityFigure
{
    private const int MaxPoints = 300;
    private const double Limit = 5;

    public static Html Of(IReadOnlyList<ScoredPrediction> predictions)
    {
        var points = Points(predictions);
        if (points.Count == 0)
        {
            return Html.Empty;
        }

        var reach =
            Math.Clamp(Math.Ceiling(points.Max(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)))), 3, Limit);
        var x = Axis.Between("Expected residual", -reach, reach, steps: 10);
        var plot = new Plot(x, x with { Title = "Residual, in standard deviations" })
            .Dots(
                PlotData.Subsample(points, MaxPoints).Union(points.Take(10)).Union(points.TakeLast(10)),
                "blue faint",
                radius: 2.6)
            .Reference(new(-reach, -reach), new(reach, reach));
        return ReportParts.Figure("Probability plot of the residuals", plot.ToHtml(), $"""
            On the line, the predicted distributions are right. Steeper means too confident, flatter too cautious.
            Points below the line at the left are failures that came earlier than the law allows.
            {(points.Any(point => !x.Covers(point.Y)) ? "Residuals off the scale are drawn at its edge." : "")}
            """);
    }

    /// <summary>
    /// A point per failure. Its expected value is the middle of the Kaplan-Meier step, which counts a censored asset as
    /// a residual known only to be larger; with none censored that is (i - 1/2) / n.
    /// </summary>
    internal static List<PlotPoint> Points(IReadOnlyList<ScoredPrediction> predictions)
    {
        var points = new List<PlotPoint>();
        var atRisk = predictions.Count;
        var surviving = 1.0;
        foreach (var one in predictions.OrderByDescending(one => one.Failed).OrderBy(one => one.Probability))
        {
            if (one.Failed)
            {
                var step = surviving / atRisk;
                points.Add(new(NormalScore(1 - surviving + (step / 2)), NormalScore(one.Probability)));
                surviving -= step;
            }

            atRisk--;
        }

        return points;
    }

    private static double NormalScore(double probability) =>
        Normal.InvCDF(0, 1, Math.Clamp(probability, 1e-12, 1 - 1e-12));
}
