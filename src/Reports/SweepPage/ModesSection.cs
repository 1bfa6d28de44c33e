using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;

namespace GridCV.Reports.SweepPage;

/// <summary>What was learned of each failure mode.</summary>
internal static class ModesSection
{
    public static ReportSection? Of(SweepResult result)
    {
        if (ModeSummary.Of(result) is not [var first, ..] modes)
        {
            return null;
        }

        var table = HtmlTable.Of(
            "The failure modes",
            modes,
            HtmlTable.Text<ModeSummary>("Mode", mode => ReportParts.Name(mode.Name)),
            HtmlTable.Exact<ModeSummary>("Failures", mode => mode.Failures),
            HtmlTable.Text<ModeSummary>("Held out", mode => $"<span class='names'>{ModeWords.Of(mode)}</span>"));
        Html scope = result.Model.ModeModels!.AreParts
            ? (Html)$"""
                Each part has its own age and its own search. The figures above are those of all parts together, and the
                sections below describe the model of {ReportParts.Name(first.Name)}.
                """
            : $"""
                The rest of this report is about the forecast of any failure. Each mode has had its own search, with the
                other modes as censoring, and these models share that risk out.
                """;
        return new("modes", "Failure modes", $"<p class='aside'>{scope}</p>{table}");
    }
}
