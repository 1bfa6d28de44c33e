using GridCV.Engine.Assessing;
using GridCV.Engine.Results;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.StudyPage;

/// <summary>A study's methods compared by figures that allow for assets that are still running.</summary>
internal static class StudyRisks
{
    public const string ConcordanceNote =
        "The concordance is the share of pairs of forecasts that were in the right order: 0.5 is a coin toss, and 1 is "
        + "perfect. It allows for assets that are still running.";

    // Concordances that are closer than this are called a tie.
    private const double Tie = 0.01;

    public static string Headline(StudyResult result, StudyAssessment assessment)
    {
        if (ConcordanceOf(result.Methods[0]) is not { } own)
        {
            return "The supervised method could not be scored";
        }

        var opening = $"The supervised method's concordance is {Number(own)}";
        var rival = result.Methods.Skip(1).MaxBy(ConcordanceOf)!;
        return ConcordanceOf(rival) switch
        {
            null => opening,
            var other when own > other + Tie => $"{opening}, against {Number(other)} for the better baseline",
            var other when own < other - Tie => $"{opening}, and {rival.Name} beats it with {Number(other)}",
            _ => $"{opening}, and {rival.Name} does about as well",
        };

        double? ConcordanceOf(MethodResult method) => assessment.RiskOf(method)?.Concordance;
    }

    public static ReportSection? Section(StudyResult result, StudyAssessment assessment)
    {
        if (result.Methods.All(method => assessment.RiskOf(method) is null))
        {
            return null;
        }

        var table = HtmlTable.Of(
            "Risk by method",
            result.Methods,
            HtmlTable.Text<MethodResult>("Method", method => $"{method.Name}"),
            Column("Concordance", method => assessment.RiskOf(method)?.Concordance),
            Column("Likelihood gain", method => assessment.RiskOf(method)?.Gain?.PerFailure),
            Column("AUC", method => assessment.HorizonOf(method)?.Auc),
            Column("Brier score", method => assessment.HorizonOf(method)?.Brier),
            HtmlTable.Percent<MethodResult>("Expected", method => assessment.HorizonOf(method)?.Expected),
            HtmlTable.Percent<MethodResult>("Observed", method => assessment.HorizonOf(method)?.Observed));
        var horizon = assessment.Within is { } time
            ? $"The last four columns are for failing within {Exact(time)}."
            : "";
        return new("risk", "Risks", $"""
            <p class='aside'>These forecasts were made at ages that are common to the fleet. The likelihood gain is over
            knowing only the age, per failure: 0 is no gain. {horizon}</p>{table}
            """);
    }

    private static HtmlColumn<MethodResult> Column(string title, Func<MethodResult, double?> value) =>
        HtmlTable.Number(title, value, number => Number(number));
}
