using GridCV.Engine;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.EvaluationPage;

/// <summary>Each failure mode's risks, beside the failures of that mode that followed.</summary>
internal static class ModeRisksSection
{
    public static ReportSection? Of(IReadOnlyList<ModeAccuracy> modes, string? unit)
    {
        if (modes.Count == 0)
        {
            return null;
        }

        ModeRisk? RiskOf(ModeAccuracy mode, double within) => mode.Risk.FirstOrDefault(risk => risk.Within == within);
        var byHorizon = modes.SelectMany(mode => mode.Risk).Select(risk => risk.Within).Distinct().SelectMany(time =>
            new[]
            {
                HtmlTable.Percent<ModeAccuracy>(
                    $"Expected within {WithUnit(Exact(time), unit)}", mode => RiskOf(mode, time)?.Expected),
                HtmlTable.Percent<ModeAccuracy>("Observed", mode => RiskOf(mode, time)?.Observed),
            });
        HtmlColumn<ModeAccuracy>?[] columns =
        [
            HtmlTable.Text<ModeAccuracy>("Mode", mode => ReportParts.Name(mode.Mode)),
            HtmlTable.Exact<ModeAccuracy>("Failures", mode => mode.Failures),
            modes[0].Foreseen is null ? null : HtmlTable.Exact<ModeAccuracy>("Foreseen", mode => mode.Foreseen),
            .. byHorizon,
        ];
        return new("modes", "Failure modes", $"""
            <p class='aside'>The share of the forecasts that were expected to be followed by each mode, and the share
            that were. A failure was foreseen if its mode was the likeliest in its asset's last forecast.</p>
            {HtmlTable.Of("The failure modes", modes, columns)}
            """);
    }
}
