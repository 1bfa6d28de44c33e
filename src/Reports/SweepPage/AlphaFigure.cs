using GridCV.Engine;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>
/// The score against alpha. Each refinement is ten times finer than the last and may lie near 0 or near 1, which
/// neither a linear nor a logarithmic axis can show, so every alpha that was tried gets equal room.
/// </summary>
internal static class AlphaFigure
{
    private const int MaxAlphas = 200;
    private static readonly string[] RoundStyles = ["blue", "green", "purple", "red"];

    public static Html Of(SweepResult result)
    {
        var winner = result.Best;
        var steps = Steps(result);
        if (steps.Count < 2)
        {
            return Html.Empty;
        }

        var shown = PlotData.Subsample(steps, MaxAlphas)
            .Union(steps.Where(step => step.Alpha == winner.Candidate.Alpha))
            .OrderBy(step => step.Alpha).Select((step, place) => step with { Place = place }).ToList();
        var score = winner.Score ?? 0;
        var error = winner.StandardError ?? 0;
        var scores = shown.SelectMany(step => new[] { step.Best, step.AtWinner }).OfType<CandidateScore>()
            .Select(c => c.Score ?? score);
        var x = new Axis("Alpha (1 is unsupervised)", -0.5, shown.Count - 0.5, Ticks(shown));
        var floor = result.Metric == Metric.LogLikelihood ? score - error : Math.Max(score - error, score / 2);
        var plot = new Plot(
            x, Axis.LinearOrLog(Describe(result.Metric), [.. scores, floor, score + error], ScoreTick(result.Metric)));

        if (error > 0)
        {
            plot.Band(Across(score - error), Across(score + error), "orange pale", "chosen ± one standard error");
        }

        plot.Line(Points(shown, step => step.Best), "grey", "best over all ranks");
        if (shown.Any(step => step.AtWinner != step.Best))
        {
            plot.Line(Points(shown, step => step.AtWinner), "ink dashed", $"at ranks {winner.Candidate.Ranks}");
        }

        for (var round = 1; round <= result.Rounds.Count; round++)
        {
            var points = Points(shown.Where(step => step.Round == round), step => step.Best);
            plot.Dots(points, RoundStyles[(round - 1) % RoundStyles.Length], $"round {round}");
        }

        var chosen = shown.Where(step => step.Alpha == winner.Candidate.Alpha);
        plot.Dots(Points(chosen, step => winner), "orange hollow", "chosen", radius: 8);
        var refined = result.Rounds.Count > 1
            ? " Each later round split the interval beside the winning end more finely."
            : "";
        var flat = steps.All(step => Math.Abs((step.Best?.Score ?? double.PositiveInfinity) - score) <= error);
        return ReportParts.Figure("Score against alpha", plot.ToHtml(), $"""
            {(flat ? "Alpha hardly matters here: every value comes within one standard error of the chosen one." : "")}
            Lower is better. The alphas that were tried are spaced evenly, whatever their values.{refined}
            {ReportParts.TruncationNote(shown.Count, steps.Count, "evenly picked alphas, and the chosen one")}
            """);

        PlotPoint[] Across(double level) => [new(x.Min, level), new(x.Max, level)];
    }

    private static List<Step> Steps(SweepResult result)
    {
        var chosen = result.Best.Candidate;
        return
        [
            .. result.Candidates.Where(row => row.Candidate.View == chosen.View)
                .GroupBy(row => row.Candidate.Alpha).Select(rows => new Step(
                rows.Key,
                rows.First().Round,
                ChoiceSection.Lowest(rows),
                rows.FirstOrDefault(row => row.Candidate == chosen with { Alpha = rows.Key })))
                .OrderBy(step => step.Alpha),
        ];
    }

    private static IEnumerable<PlotPoint> Points(IEnumerable<Step> steps, Func<Step, CandidateScore?> pick) =>
        steps.Where(step => pick(step)?.Score is not null)
            .Select(step => new PlotPoint(step.Place, pick(step)!.Score!.Value));

    /// <summary>
    /// Labels that do not touch on a phone: the ends, then where each round begins, then whatever else fits.
    /// </summary>
    private static List<AxisTick> Ticks(List<Step> steps)
    {
        const double CharactersAcross = 36;
        var edges = steps.Where((step, i) => steps.Skip(i - 1).Take(3).Any(neighbour => neighbour.Round > step.Round));
        var ticks = new List<AxisTick>();
        foreach (var step in (Step[])[steps[0], steps[^1], .. edges, .. steps])
        {
            var label = Exact(step.Alpha is > 0.001 and < 0.999 ? Math.Round(step.Alpha, 5) : step.Alpha);
            if (ticks.All(tick => Math.Abs(tick.Value - step.Place) * CharactersAcross / steps.Count
                >= ((tick.Label.Length + label.Length) / 2.0) + 2))
            {
                ticks.Add(new(step.Place, label));
            }
        }

        return ticks;
    }

    /// <summary>One alpha, with its best candidate and the one that has the winner's ranks and law.</summary>
    private sealed record Step(double Alpha, int Round, CandidateScore? Best, CandidateScore? AtWinner, int Place = 0);
}
