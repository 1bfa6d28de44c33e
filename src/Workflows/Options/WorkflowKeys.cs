using GridCV.Engine;

namespace GridCV.Workflows.Options;

/// <summary>The options that this project's messages mention.</summary>
internal static class WorkflowKeys
{
    public static readonly OptionKey AlertAbove = new("alert-above");
    public static readonly OptionKey Blend = new("blend");
    public static readonly OptionKey Cap = new("cap");
    public static readonly OptionKey Every = new("every");
    public static readonly OptionKey FailureCost = new("failure-cost");
    public static readonly OptionKey Fve = new("fve");
    public static readonly OptionKey Heads = new("heads");
    public static readonly OptionKey Horizon = new("horizon");
    public static readonly OptionKey KeepDays = new("keep-days");
    public static readonly OptionKey LeadTime = new("lead-time");
    public static readonly OptionKey Level = new("level");
    public static readonly OptionKey Margin = new("margin");
    public static readonly OptionKey MaxPerVisit = new("max-per-visit");
    public static readonly OptionKey MinUnseen = new("min-unseen");
    public static readonly OptionKey Notify = new("notify");
    public static readonly OptionKey OuterFolds = new("outer-folds");
    public static readonly OptionKey P1 = new("p1");
    public static readonly OptionKey P2 = new("p2");
    public static readonly OptionKey P3 = new("p3");
    public static readonly OptionKey Protocol = new("protocol");
    public static readonly OptionKey Quantiles = new("quantiles");
    public static readonly OptionKey Record = new("record");
    public static readonly OptionKey ReplacementCost = new("replacement-cost");
    public static readonly OptionKey ScoreAt = new("score-at");
    public static readonly OptionKey Threads = new("threads");
    public static readonly OptionKey VisitEvery = new("visit-every");
    public static readonly OptionKey Within = new("within");
}
