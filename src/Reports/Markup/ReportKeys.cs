using GridCV.Engine;

namespace GridCV.Reports.Markup;

/// <summary>The options that the reports advise changing.</summary>
internal static class ReportKeys
{
    public static readonly OptionKey MaxIterations = new("max-iterations");
    public static readonly OptionKey P1 = new("p1");
    public static readonly OptionKey P2 = new("p2");
    public static readonly OptionKey P3 = new("p3");
    public static readonly OptionKey Protocol = new("protocol");
}
