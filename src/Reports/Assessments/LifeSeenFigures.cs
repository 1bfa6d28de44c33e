using GridCV.Engine;
using GridCV.Engine.Scoring;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.Assessments;

/// <summary>
/// Error and interval coverage by the fraction of its life that an asset had lived when it was predicted.
/// </summary>
internal static class LifeSeenFigures
{
    private const int MinPerPoint = 10;

    public static Html Of(IReadOnlyList<ScoredPrediction> predictions, double level)
    {
        var groups = Groups(predictions);
        if (groups.Count == 0)
        {
            return Html.Empty;
        }

        var x = Axis.Linear("Share of life seen", [0, 1], ExactPercent);
        var model = Points(of => of.MedianError);
        var ageOnly = Points(of => of.AgeOnlyMedianError);
        var errors = model.Concat(ageOnly).Select(point => point.Y).ToList();
        var y = Axis.LinearOrLog("Median error", errors, ExactPercent);
        var error = new Plot(x, y.IsLog ? y : Axis.Linear(y.Title, [0, .. errors], ExactPercent))
            .Line(ageOnly, "grey").Line(model, "blue")
            .Dots(model, "blue", "the model").Dots(ageOnly, "grey", "knowing only the age");

        var covered = Points(of => of.Coverage);
        var floor = Math.Min(0.5, covered.Min(point => point.Y));
        var coverage = new Plot(x, Axis.Linear("Failures inside the interval", [floor, 1], ExactPercent))
            .Line(covered, "blue").Dots(covered, "blue", "observed")
            .Reference(new(0, level), new(1, level), "promised");

        var note = groups.Count == 1
                ? "There is one point, as the predictions are few or were made at one share of life."
            : predictions.All(one => one.Age == predictions[0].Age)
                    ? "All ages are equal, so long lives lie to the left."
            : "";
        Html errorCaption = $"The gap is what the frames add to the age. {note}";
        return $"""
            {ReportParts.Figure("Error by life seen", error.ToHtml(), errorCaption)}
            {ReportParts.Figure("Interval coverage by life seen", coverage.ToHtml(), $"""
                Below the line the intervals are too narrow, above it wider than they need be. Each point pools at least
                {Count(groups.Min(group => group.Count), "prediction")}.
                """)}
            """;

        List<PlotPoint> Points(Func<Accuracy, double?> figure) =>
            [.. groups.Select(group => new PlotPoint(group.Seen, figure(group.Accuracy) ?? 0))];
    }

    /// <summary>
    /// The failed assets' predictions by tenth of life seen, with a tenth that has too few joined to the next.
    /// </summary>
    internal static List<LifeSeenGroup> Groups(IReadOnlyList<ScoredPrediction> predictions)
    {
        var failed = predictions.Where(one => one.Failed).ToList();
        var least = Math.Max(MinPerPoint, failed.Count / 20);
        var groups = new List<List<ScoredPrediction>>();
        var left = failed.Count;
        foreach (var tenth in failed.GroupBy(one => (int)Math.Round(10 * Seen(one))).OrderBy(tenth => tenth.Key))
        {
            if (groups.Count == 0 || (groups[^1].Count >= least && left >= least))
            {
                groups.Add([]);
            }

            groups[^1].AddRange(tenth);
            left -= tenth.Count();
        }

        return [.. groups.Select(group => new LifeSeenGroup(group.Average(Seen), group.Count, Accuracy.Of(group)))];
    }

    private static double Seen(ScoredPrediction prediction) => Math.Clamp(prediction.Age / prediction.Life, 0, 1);
}

/// <summary>Predictions made at about the same fraction of life.</summary>
internal sealed record LifeSeenGroup(double Seen, int Count, Accuracy Accuracy);
