using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Formats.Options;
using GridCV.Reports.Assessments;
using GridCV.Reports.Markup;

namespace GridCV.Reports.SweepPage;

/// <summary>The page that every sweep writes: the answer first, then the evidence for it.</summary>
internal static class SweepReport
{
    public static string Render(SweepResult result)
    {
        var summary = new SweepSummary(result);
        ReportSection?[] sections =
        [
            .. AccuracySection.WithRisks(Assessment.Of(result), result.OutOfFold, TimeUnits.Of(result.Model)),
            ModesSection.Of(result),
            BlendSection.Of(result.Blend),
            ChoiceSection.Of(result),
            InfluenceSection.Of(result),
            CandidatesSection.Of(result),
            SettingsSection.Of(result.Id, result.Options, result.Cells, result.Notices),
        ];
        return ReportPage.Render("sweep report", summary.Headline, summary.ToHtml(), sections);
    }
}
