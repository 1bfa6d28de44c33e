using GridCV.Engine.Scoring;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.Assessments;

/// <summary>For each horizon: the predicted risk against the observed, and what an alarm would have done.</summary>
internal static class RiskSection
{
    private const int MaxHorizons = 12;
    private static readonly double[] Thresholds = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.8];

    public static ReportSection? Of(RiskAccuracy? risk, string? unit)
    {
        if (risk is not { Horizons.Count: > 0 })
        {
            return null;
        }

        var shown = risk.Horizons.Take(MaxHorizons).ToList();
        var open = risk.MainHorizon ?? shown[0];
        return new("risk", "Risk of failing soon", $"""
            <p class='aside'>Each forecast gives a chance of failing within a horizon. Here those chances are set beside
            what followed, allowing for assets that are still running. Select a horizon to open or close it.
            {TruncationNote(MaxHorizons, risk.Horizons.Count, "the first horizons")}</p>
            {Overview(shown, unit)}
            {Html.Each(shown.Where(horizon => horizon.Observed is not null), one => Details(one, one == open, unit))}
            """);
    }

    private static Html Overview(List<HorizonAccuracy> horizons, string? unit) => HtmlTable.Of(
        "Risk by horizon",
        horizons,
        HtmlTable.Exact<HorizonAccuracy>(Heading("Within", unit), row => row.Within),
        HtmlTable.Exact<HorizonAccuracy>("Failures", row => row.Failures),
        HtmlTable.Percent<HorizonAccuracy>("Expected", row => row.Expected),
        HtmlTable.Percent<HorizonAccuracy>("Observed", row => row.Observed),
        HtmlTable.Number<HorizonAccuracy>("AUC", row => row.Auc, auc => Number(auc)),
        HtmlTable.Number<HorizonAccuracy>("AUC, age alone", row => row.AgeOnlyAuc, auc => Number(auc)),
        HtmlTable.Number<HorizonAccuracy>("Brier score", row => row.Brier, score => Number(score, 2)),
        HtmlTable.Number<HorizonAccuracy>("Brier, age alone", row => row.AgeOnlyBrier, score => Number(score, 2)));

    private static Html Details(HorizonAccuracy horizon, bool isOpen, string? unit) => $"""
        <details{Html.When(isOpen, $" open")}><summary>Within {WithUnit(Exact(horizon.Within), unit)}</summary>
        <div class='figures'>{Calibration(horizon)}{Alarms(horizon, unit)}</div></details>

        """;

    private static Html Calibration(HorizonAccuracy horizon)
    {
        var bins = horizon.Calibration();
        if (bins.Count == 0)
        {
            return Html.Empty;
        }

        var points = bins.ConvertAll(bin => new PlotPoint(bin.Expected, bin.Observed));
        var top = Math.Max(1e-4, points.Max(point => Math.Max(point.X, point.Y)));
        var x = Axis.Linear("Predicted risk", [0, top], ExactPercent);
        var plot = new Plot(x, x with { Title = "Observed share that failed" })
            .Reference(new(0, 0), new(x.Max, x.Max), "exact")
            .Line(points, "blue")
            .Dots(points, "blue", "forecasts of about equal risk");
        return Figure("Predicted against observed risk", plot.ToHtml(), $"""
            Above the line, more assets failed than the model said: the risk is understated.
            Each point pools at least {Count(bins.Min(bin => bin.Forecasts), "forecast")}.
            """);
    }

    private static Html Alarms(HorizonAccuracy horizon, string? unit)
    {
        var table = HtmlTable.Of(
            $"Alarms within {Exact(horizon.Within)}",
            [.. Thresholds.Select(threshold => AlarmCounts.Of(horizon, threshold))],
            HtmlTable.Number<AlarmCounts>("Threshold", row => row.Threshold, ExactPercent),
            HtmlTable.Exact<AlarmCounts>($"Caught, of {Count(horizon.Failures)}", row => row.Caught),
            HtmlTable.Time<AlarmCounts>(Heading("Median warning", unit), row => row.MedianWarning),
            HtmlTable.Exact<AlarmCounts>("False alarms", row => row.FalseAlarms),
            HtmlTable.Percent<AlarmCounts>("Forecasts in alarm", row => row.ShareOn));
        return Figure("What an alarm would have done", table, $"""
            An alarm stays on while the risk is at least the threshold. It catches a failure if it is on within the
            horizon before it, and its warning counts from when it came on. Any other alarm is false.
            Only failures that had a forecast within the horizon are counted.
            """);
    }
}
