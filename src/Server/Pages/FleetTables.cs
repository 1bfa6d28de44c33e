using GridCV.Formats.Recorded;
using GridCV.Reports.Markup;
using GridCV.Server.Api;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Server.Pages;

/// <summary>The table of recorded forecasts, which lists a fleet or one asset's history.</summary>
internal static class FleetTables
{
    /// <param name="label">What the table holds.</param>
    /// <param name="rows">The forecasts.</param>
    /// <param name="record">The record whose horizon, level and unit the headings give.</param>
    /// <param name="first">The column that tells the rows apart.</param>
    public static Html Of(
        string label, IReadOnlyList<RecordedRow> rows, ForecastRecord record, HtmlColumn<RecordedRow> first)
    {
        HtmlColumn<RecordedRow> Moment(string title, Func<RecordedRow, double?> age) => record.Present is null
            ? HtmlTable.Time<RecordedRow>($"{title}, from now", row => age(row) - row.Asset.Age)
            : HtmlTable.Labelled<RecordedRow>(
                title, row => row.Asset.Start + age(row) ?? double.MaxValue, row => Date(row.DateAt(age(row))));
        var hasPlan = rows.Any(row => row.Asset.Plan is not null);
        return HtmlTable.Of(
            label,
            rows,
            first,
            hasPlan ? HtmlTable.Text<RecordedRow>("Action", row => Action(row.Asset.Plan)) : null,
            HtmlTable.Number<RecordedRow>(
                $"Risk within {WithUnit(Exact(record.Within[0]), record.Unit)}",
                row => row.Asset.RiskWithin(record.Within[0]),
                Risk),
            hasPlan ? Moment("Replace by", row => row.Asset.Plan?.ReplaceBy) : null,
            Moment("Fails around", row => row.Life),
            Moment("Earliest", row => row.Interval.Lower),
            Moment("Latest", row => row.Interval.Upper),
            HtmlTable.Time<RecordedRow>(Heading("Age", record.Unit), row => row.Asset.Age),
            rows.Any(row => row.Asset.Mode is not null)
                ? HtmlTable.Text<RecordedRow>("Likeliest mode", row => ReportParts.Name(row.Asset.Mode ?? ""))
                : null,
            HtmlTable.Text<RecordedRow>("Flags", row => ReportParts.Flags(row.Asset.Flags)));
    }

    public static Html Link(RecordedRow row) => $"""
        <a href='{WebPage.Fleet}{FleetApi.Assets}{Uri.EscapeDataString(row.Asset.Name)}'>
        {ReportParts.Name(row.Asset.Name)}</a>
        """;

    public static string Risk(double chance) => chance < 0.001 ? "<0.1%" : Percent(chance);

    /// <summary>A date in ISO 8601, to the minute and on the plant's own clock.</summary>
    public static string Date(string? iso) => iso is { Length: >= 16 } ? iso[..16].Replace('T', ' ') : Absent;

    private static Html Action(RecordedDecision? plan) => plan switch
    {
        null => Html.Empty,
        { ReplaceNow: true } => PageParts.Badge("replace", "red"),
        _ => $"wait",
    };
}
