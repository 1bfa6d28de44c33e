using GridCV.Engine;

namespace GridCV.Reports.Markup;

/// <summary>The options that the reports advise changing.</summary>
internal static class ReportKeys
{
    public static readonly OptionKey MaxIterations = new("max-iterations");
    public static readonly OptionKey Protocol = new("protocol");
}
