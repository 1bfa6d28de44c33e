using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.Assessments;

/// <summary>Held-out predictions beside the true lives.</summary>
internal static class AccuracySection
{
    private const int MaxPoints = 1500;
    private const int Misses = 8;
    private const string RunningNote = "An asset still running stands at its age, so it belongs above the line.";

    /// <summary>This section and that of the risks, with the one that says more first.</summary>
    public static ReportSection?[] WithRisks(
        Assessment assessment, IReadOnlyList<ScoredPrediction> predictions, string? unit)
    {
        // These figures rest on the failed assets, so they would mislead if few have failed.
        var lives = assessment.Errors is null ? null : Of(predictions, assessment.Level);
        var risks = RiskSection.Of(assessment.Risk, unit);
        return assessment.LeadsWithRisk ? [risks, lives] : [lives, risks];
    }

    private static ReportSection Of(IReadOnlyList<ScoredPrediction> predictions, double level) =>
        new("accuracy", "How well it predicts lives", $"""
            <div class='figures'>
            {PredictedAgainstTrue(predictions)}
            {ProbabilityFigure.Of(predictions)}
            {LifeSeenFigures.Of(predictions, level)}
            </div>
            {LargestMisses(predictions)}
            """);

    private static Html PredictedAgainstTrue(IReadOnlyList<ScoredPrediction> all)
    {
        // The worst misses are what a reader looks for, so the sample is taken in order of error and keeps both ends.
        var shown = PlotData.Subsample([.. all.OrderBy(one => one.Error)], MaxPoints);

        // One wild prediction must not squeeze all the others into a corner.
        var least = all.Min(one => one.Life) / 2;
        var most = all.Max(one => one.Life) * 2;
        var values = all.Select(one => one.Life)
            .Concat(all.Select(one => one.Predicted).Where(life => life >= least && life <= most));
        var x = Axis.LinearOrLog("True life", [.. values]);
        var y = x with { Title = x.IsLog ? "Predicted life (log scale)" : "Predicted life" };
        var beyond = all.Count(one => !y.Covers(one.Predicted));

        var plot = new Plot(x, y)
            .Dots(Points(one => one.Failed && one.Flags == Warnings.None), "blue faint", "failed", radius: 2.6)
            .Dots(
                Points(one => one.Failed && one.Flags != Warnings.None), "orange faint", "failed, flagged", radius: 2.6)
            .Dots(Points(one => !one.Failed), "grey hollow", "still running", radius: 2.6)
            .Reference(new(x.Min, x.Min), new(x.Max, x.Max), "exact");
        return ReportParts.Figure("Predicted against true life", plot.ToHtml(), $"""
            Above the line, an asset failed sooner than predicted.
            {(all.Any(one => !one.Failed) ? RunningNote : "")}
            {(beyond > 0 ? $"Off the scale, and drawn at its edge: {Count(beyond, "prediction")}." : "")}
            {ReportParts.TruncationNote(shown.Count, all.Count, "an even sample from the best to the worst")}
            """);

        IEnumerable<PlotPoint> Points(Func<ScoredPrediction, bool> which) =>
            shown.Where(which).Select(one => new PlotPoint(one.Life, one.Predicted));
    }

    private static Html LargestMisses(IReadOnlyList<ScoredPrediction> all)
    {
        var rows = all.Where(one => one.Failed).OrderByDescending(one => one.Error)
            .DistinctBy(one => one.Asset).Take(Misses).ToList();
        var table = HtmlTable.Of(
            "Largest misses",
            rows,
            HtmlTable.Text<ScoredPrediction>("Asset", row => ReportParts.Name(row.Asset)),
            HtmlTable.Percent<ScoredPrediction>("Error", row => row.Error),
            HtmlTable.Time<ScoredPrediction>("True life", row => row.Life),
            HtmlTable.Time<ScoredPrediction>("Predicted", row => row.Predicted),
            HtmlTable.Time<ScoredPrediction>("At age", row => row.Age),
            HtmlTable.Text<ScoredPrediction>("Flags", row => ReportParts.Flags(row.Flags)));
        return Html.When(rows.Count > 0, ReportParts.Figure(
            "Largest misses",
            table,
            $"Each asset's worst prediction. A wrong life or a faulty instrument often shows up here."));
    }
}
