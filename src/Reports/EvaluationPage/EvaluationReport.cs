using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Data;
using GridCV.Reports.Assessments;
using GridCV.Reports.Markup;

using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.EvaluationPage;

/// <summary>The page that <c>evaluate</c> can write: how a model did on assets of known life.</summary>
internal static class EvaluationReport
{
    public static string Render(
        Model model,
        Assessment assessment,
        IReadOnlyList<ScoredPrediction> predictions,
        IReadOnlyList<Caution> cautions,
        IReadOnlyList<string> notices,
        string? unit,
        params ReportSection?[] others)
    {
        var summary = new AssessmentSummary(assessment, model, unit);
        Html top = $"""
            <p class='lead'>The model made {Count(predictions.Count, "forecast")} for
            {Count(assessment.Plain.Assets, "asset")}. {summary.Comparison}</p>
            {summary.Tiles()}
            {Html.Each(cautions, AssessmentSummary.ToHtml)}
            {Html.Each(notices, notice => ReportParts.Caution($"{notice}"))}
            <p class='aside'>{summary.Definitions}</p>
            """;
        return ReportPage.Render(
            "evaluation report",
            summary.Headline,
            top,
            [.. others, .. AccuracySection.WithRisks(assessment, predictions, unit)]);
    }
}
