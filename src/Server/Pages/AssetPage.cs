using GridCV.Formats.Recorded;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Server.Pages;

/// <summary>One asset's recorded forecasts: how its risk and its time left have moved.</summary>
internal static class AssetPage
{
    private const double MinRiskShown = 0.1;

    public static WebPage Of(List<RecordedRow> history)
    {
        var now = history[^1];
        var record = now.Record;
        var hasDates = history.TrueForAll(row => row.Asset.Date is not null);
        double Along(RecordedRow row) => hasDates
            ? row.Asset.Start + row.Asset.Age - now.Asset.Start - now.Asset.Age
            : row.Record.Number;
        List<PlotPoint> Points(Func<RecordedRow, double> value) =>
            history.ConvertAll(row => new PlotPoint(Along(row), value(row)));

        var x = Axis.Between(
            hasDates ? Heading("Time before the newest forecast", record.Unit) : "Forecast",
            history.Min(Along),
            history.Max(Along));
        var risks = Points(row => row.Asset.RiskWithin(record.Within[0]));
        var left = Points(row => row.Life - row.Asset.Age);
        var riskAxis = Axis.Linear(
            $"Risk within {WithUnit(Exact(record.Within[0]), record.Unit)}",
            [0, MinRiskShown, .. risks.Select(point => point.Y)],
            ExactPercent);
        var leftAxis = Axis.Linear(Heading("Time left", record.Unit), [0, 1.5 * left.Max(point => point.Y)]);
        var interval = new Plot(x, leftAxis)
            .Band(Points(r => r.Interval.Lower - r.Asset.Age), Points(r => r.Interval.Upper - r.Asset.Age), "blue")
            .Line(left, "blue").Dots([left[^1]], "blue");
        var when = HtmlTable.Text<RecordedRow>("Forecast", row => row.Asset.Date is { } date
            ? $"{FleetTables.Date(date)}, version {row.Record.ModelVersion}"
            : (Html)$"{PageParts.When(row.Record.Recorded)}, version {row.Record.ModelVersion}");
        return new(Shorten(now.Asset.Name, 80), WebPage.Fleet, $"""
            <h1>Asset {ReportParts.Name(now.Asset.Name)}</h1>
            <p class='lead'>It has {Count(history.Count, "recorded forecast")}. A renewal starts its age again.</p>
            <div class='figures'>
            {ReportParts.Figure(
                "Its risk",
                new Plot(x, riskAxis).Line(risks, "blue").Dots([risks[^1]], "blue").ToHtml(),
                $"As each forecast gave it.")}
            {ReportParts.Figure(
                "Its time left", interval.ToHtml(), $"The median, and its {ExactPercent(record.Level)} interval.")}
            </div>
            <h2>Its forecasts</h2>
            {FleetTables.Of("Its forecasts", [.. history.AsEnumerable().Reverse()], record, when)}
            """);
    }
}
