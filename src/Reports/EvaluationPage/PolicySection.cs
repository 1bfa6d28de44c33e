using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using Row = (string Name, GridCV.Engine.PolicyOutcome Outcome);

namespace GridCV.Reports.EvaluationPage;

/// <summary>What the plan would have cost on the assets, beside three other policies.</summary>
internal static class PolicySection
{
    public static ReportSection? Of(PolicyComparison? comparison, string? unit)
    {
        if (comparison is null)
        {
            return null;
        }

        var rows = PolicyWords.Rows(comparison, unit);
        var longest = rows.Max(row => row.Outcome.Rate?.Upper);
        var table = HtmlTable.Of(
            "The policies",
            rows,
            HtmlTable.Text<Row>("Policy", row => $"{row.Name}"),
            HtmlTable.Number<Row>(PolicyWords.RateTitle(unit), row => row.Outcome.Rate?.Value, x => Words.Figure(x)),
            HtmlTable.Text<Row>("90% interval", row => $"{PolicyWords.Range(row.Outcome.Rate)}"),
            longest is { } scale
                ? HtmlTable.Picture<Row>("Cost", row => row.Outcome.Rate?.Value ?? 0, row => Bar(row.Outcome, scale))
                : null,
            HtmlTable.Exact<Row>("Replaced", row => row.Outcome.Replacements),
            HtmlTable.Exact<Row>("Failed", row => row.Outcome.Failures),
            HtmlTable.Time<Row>("Cost in the record", row => row.Outcome.Cost),
            HtmlTable.Time<Row>("Running time", row => row.Outcome.RunningTime));
        return new("policy", "What the plan would have cost", $"""
            <p class='lead'>{PolicyWords.Verdict(comparison)}</p>
            <p class='aside'>Each policy was replayed on these assets, visit by visit. The plan and the fixed age were
            chosen on the training assets alone. Perfect foresight replaces at the last visit before each failure.</p>
            {table}
            """);
    }

    private static Html Bar(PolicyOutcome outcome, double scale) => $"""
        <svg class='range' aria-hidden='true'>
        <rect width='{100 * (outcome.Rate?.Value ?? 0) / scale}%' height='100%' rx='3'/></svg>
        """;
}
