using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Assessments;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportParts;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.PlanPage;

/// <summary>The page that <c>plan --report</c> writes. It is kept short, to be printed and handed to a crew.</summary>
internal static class PlanReport
{
    private const int MaxNow = 500;
    private const int MaxLater = 10;
    private const int MaxNotices = 20;

    public static string Render(PlanSummary plan) => ReportPage.Render(
        "plan", plan.Headline, Top(plan), WorkList(plan), Later(plan), Spares(plan), Assumptions(plan));

    private static Html Top(PlanSummary plan)
    {
        var last = plan.Spares[^1];
        var flagged = FlagWords.Counts(plan.Assets.Select(asset => asset.Prediction));
        return $"""
            <p class='lead'>{plan.WorkSentence()}</p>
            <p class='lead'>{plan.SavingSentence()}</p>
            <div class='tiles'>
            {Tile(Count(plan.DueNow.Count), $"to replace now, of {Count(plan.Assets.Count, "asset")}")}
            {Html.When(plan.Saving?.Lower > 0, Tile(Percent(plan.Saving?.Value), $"less than {plan.Alternative}"))}
            {Tile(PlanSummary.Count(last.Parts.Value), $"spares {plan.By(last.Until)}")}
            {Tile(PlanSummary.Count(last.Failures.Value), "failures to expect by then")}
            </div>
            {Html.Each(plan.Details.Cautions, AssessmentSummary.ToHtml)}
            {Html.Each(plan.Notices.Concat(plan.Details.Notices).Take(MaxNotices), Notice)}
            {Html.Each(flagged, flag =>
                Caution($"<b>{Count(flag.Value)} flagged {Describe(flag.Key)}:</b> {FlagWords.Meaning(flag.Key)}."))}
            """;
    }

    private static Html Notice(string text) => Caution($"{Shorten(text, 1000)}");

    private static ReportSection? WorkList(PlanSummary plan) => plan.DueNow is { Count: > 0 } due
        ? new("now", "Replace now", $"""
            <p class='aside'>The risk is that of failing before the next chance to replace.
            {TruncationNote(MaxNow, due.Count, "those whose wait would cost most; the CSV output has them all")}</p>
            {Table(plan, "Replace now", due[..Math.Min(MaxNow, due.Count)], HtmlTable.Number<PlannedAsset>(
                "Waiting would cost", asset => asset.Saving, cost => Words.Figure(cost)))}
            """)
        : null;

    private static ReportSection? Later(PlanSummary plan) => plan.DueLater is { Count: > 0 } due
        ? new("later", "Coming up", $"""
            <p class='aside'>Replace these in time if no newer plan says otherwise. New readings usually allow longer.
            {TruncationNote(MaxLater, due.Count, "the soonest")}</p>
            {Table(plan, "Coming up", due[..Math.Min(MaxLater, due.Count)], HtmlTable.Labelled<PlannedAsset>(
                plan.Details.Dates is null ? "Replace within" : "Replace by",
                asset => PlanSummary.TimeUntilDue(asset)!.Value,
                asset => plan.When(PlanSummary.TimeUntilDue(asset)!.Value)))}
            """)
        : null;

    private static Html Table(PlanSummary plan, string label, List<PlannedAsset> rows, HtmlColumn<PlannedAsset> own) =>
        HtmlTable.Of(
            label,
            rows,
            HtmlTable.Text<PlannedAsset>("Asset", asset => Name(asset.Prediction.Asset)),
            own,
            HtmlTable.Number<PlannedAsset>("Risk", asset => asset.Risk, risk => risk < 0.001 ? "<0.1%" : Percent(risk)),
            HtmlTable.Time<PlannedAsset>(Heading("Age", plan.Details.Unit), asset => asset.Prediction.Age),
            HtmlTable.Text<PlannedAsset>("Why", asset => $"<span class='names'>{Reason(plan, asset)}</span>"),
            HtmlTable.Text<PlannedAsset>("Flags", asset => Flags(asset.Prediction.Flags)));

    private static string Reason(PlanSummary plan, PlannedAsset asset)
    {
        var now = asset.Prediction;
        var (lower, upper) = now.Interval();
        return (asset.Basis == PlanBasis.Forecast
                ? $"It has {Words.Figure(lower - now.Age)} to {plan.Time(upper - now.Age)} left"
                : "It reaches the best age")
            + (now.Mode is { } mode ? $"; likeliest: {Shorten(mode, 40)}" : "")
            + (asset.IsMovedForCrew ? "; moved for the crew's limit" : "");
    }

    private static ReportSection Spares(PlanSummary plan)
    {
        static HtmlColumn<SparesDemand> Column(string title, Func<SparesDemand, Estimate> count) => HtmlTable.Labelled(
            title,
            (SparesDemand row) => count(row).Value,
            row => $"{PlanSummary.Count(count(row).Value)} ({count(row).Lower:N0}–{count(row).Upper:N0})");
        HtmlColumn<SparesDemand>[] columns =
        [
            HtmlTable.Labelled<SparesDemand>(
                plan.Details.Dates is null ? "Within" : "By", row => row.Until, row => plan.When(row.Until)),
            Column("Spares", row => row.Parts),
            Column("For replacements", row => row.Replacements),
            Column("For failures", row => row.Failures),
            .. plan.Spares[0].ByMode.Keys.Select(mode => Column(Shorten(mode, 40), row => row.ByMode[mode])),
        ];
        return new("spares", "Spares", $"""
            <p class='aside'>The number to expect from now on, with its 90% interval. It counts this visit, and the
            renewals of the parts that are put in meanwhile.</p>{HtmlTable.Of("Spares", plan.Spares, columns)}
            """);
    }

    private static ReportSection Assumptions(PlanSummary plan) => new("assumed", "What was assumed", Facts(
        ("A failure costs", plan.FailureCost),
        ("A replacement costs", plan.ReplacementCost),
        ("Time between visits", plan.Time(plan.Visits.Every)),
        ("Lead time", plan.Time(plan.Visits.Lead)),
        ("Replacements at a visit", plan.MaxPerVisit is { } limit ? $"at most {limit}" : "any number"),
        ("The present", plan.Details.Dates is null ? "each asset's last frame" : plan.When(0))));
}
