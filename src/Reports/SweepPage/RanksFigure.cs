using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.SweepPage;

/// <summary>The rank grid as heat maps of the best score that each triple reached.</summary>
internal static class RanksFigure
{
    private const int MaxRanksPerMode = 8;

    // Fixed classes, so that a flat grid looks flat and one wild score does not wash out the rest.
    private static readonly (double Within, string Style)[] Classes =
        [(0.01, "s7"), (0.03, "s6"), (0.1, "s4"), (0.3, "s2"), (1, "s1")];

    public static Html Of(SweepResult result)
    {
        var model = result.Model;
        var view = result.Best.Candidate.View;
        var chosen = result.Best.Candidate.Ranks;
        var byRanks =
            result.Candidates.Where(row => row.Candidate.View == view).ToLookup(row => row.Candidate.Ranks.ToString());
        if (byRanks.Count < 2)
        {
            return Html.Empty;
        }

        var tried = byRanks.Select(rows => rows.First()).ToList();
        var p1 = RanksNearChosen(ranks => ranks.P1);
        var p2 = RanksNearChosen(ranks => ranks.P2);
        var p3 = RanksNearChosen(ranks => ranks.P3);
        var lowest = ChoiceSection.Lowest(result.Candidates)?.Score ?? 0;
        var shown = 0;

        var panels = Panels(p1, p2, p3, Cell);
        var modes = model switch
        {
            { Channels: not null } => "P1 counts blends of sensors",
            _ when view != View.Plain => $"P1 counts patterns in the {Words.Of(view)}",
            { Columns: 1 } => "P1 counts patterns along the frame",
            _ => "P1 counts patterns down the image, P2 across it",
        };
        return ReportParts.Figure(
            "Score against the ranks",
            $"{panels}{Legend(result.Metric)}",
            $"""
                {Describe(result.Metric)} at the best alpha of each triple; the chosen ranks are outlined.
                {modes}, and P3 patterns in time.
                {ReportParts.TruncationNote(shown, tried.Count, "the triples nearest the chosen one")}
                """);

        List<int> RanksNearChosen(Func<Ranks, int> mode) =>
            [.. tried.Select(row => mode(row.Candidate.Ranks)).Distinct().OrderBy(rank => Math.Abs(rank - mode(chosen)))
                .Take(MaxRanksPerMode).Order()];

        Html Cell(Ranks ranks)
        {
            var rows = byRanks[ranks.ToString()];
            if (!rows.Any())
            {
                return $"<td class='blank' title='Not tried'>{Absent}</td>";
            }

            shown++;
            if (ChoiceSection.Lowest(rows) is not { Score: { } score } best)
            {
                if (rows.Any(candidate => candidate.Dropped))
                {
                    return $"<td class='blank' title='Dropped by the race'>{Absent}</td>";
                }

                return $"<td class='blank flag'>failed</td>";
            }

            var style = StyleOf(score, lowest, result.Metric) + (ranks == chosen ? " chosen" : "");
            return $"<td class='{style}' title='{Describe(best.Candidate)}'>{Score(score, result.Metric)}</td>";
        }
    }

    /// <summary>Tables of these ranks, with a cell for each triple.</summary>
    public static Html Panels(List<int> p1, List<int> p2, List<int> p3, Func<Ranks, Html> cell)
    {
        // Sensor tables have one column rank, so their whole grid fits one panel.
        var panels = p2 is [var only]
            ? Panel($"P2 = {only}", "P3", p3, (row, column) => new(row, only, column))
            : Html.Each(p3, time => Panel($"P3 = {time}", "P2", p2, (row, column) => new(row, column, time)));
        return $"<div class='panels'>{panels}</div>";

        Html Panel(string title, string across, List<int> columns, Func<int, int, Ranks> at) => $"""
            <table><caption>{title}</caption>
            <tr><th>P1</th>{Html.Each(columns, column => $"<th scope='col'>{across} = {column}</th>")}</tr>
            {Html.Each(p1, row => Row(row, columns, at))}
            </table>
            """;

        Html Row(int row, List<int> columns, Func<int, int, Ranks> at) =>
            $"<tr><th scope='row'>{row}</th>{Html.Each(columns, column => cell(at(row, column)))}</tr>";
    }

    /// <summary>
    /// Errors are compared by ratio. A log-likelihood has no natural zero, so it is compared by difference.
    /// </summary>
    public static string StyleOf(double score, double lowest, Metric metric)
    {
        var unit = metric == Metric.LogLikelihood ? 1 : lowest;
        return Classes.FirstOrDefault(shade => score - lowest <= shade.Within * unit).Style ?? "s0";
    }

    public static Html Legend(Metric metric)
    {
        Func<double, string> label = metric == Metric.LogLikelihood ? Exact : ExactPercent;
        var keys = Html.Each(Classes, shade => ReportParts.Key(shade.Style, label(shade.Within)));
        return $"<div class='legend'><span>Above the lowest score by at "
            + $"most</span>{keys}{ReportParts.Key("s0", "more")}</div>";
    }
}
