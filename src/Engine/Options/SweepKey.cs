namespace GridCV.Engine.Options;

/// <summary>The options that the engine's messages refer to.</summary>
internal static class SweepKey
{
    public static readonly OptionKey Alphas = new("alphas");
    public static readonly OptionKey AlphaSteps = new("alpha-steps");
    public static readonly OptionKey Attributes = new("attributes");
    public static readonly OptionKey Axes = new("axes");
    public static readonly OptionKey Blend = new("blend");
    public static readonly OptionKey Channels = new("channels");
    public static readonly OptionKey Degree = new("degree");
    public static readonly OptionKey Distribution = new("distribution");
    public static readonly OptionKey Exact = new("exact");
    public static readonly OptionKey Folds = new("folds");
    public static readonly OptionKey FrameInterval = new("frame-interval");
    public static readonly OptionKey Fve = new("fve");
    public static readonly OptionKey Heads = new("heads");
    public static readonly OptionKey KeepChannels = new("keep-channels");
    public static readonly OptionKey KeepConstant = new("keep-constant");
    public static readonly OptionKey Lives = new("lives");
    public static readonly OptionKey MaxIterations = new("max-iterations");
    public static readonly OptionKey Metric = new("metric");
    public static readonly OptionKey ModeColumn = new("mode-column");
    public static readonly OptionKey NoScreen = new("no-screen");
    public static readonly OptionKey NoStandardize = new("no-standardize");
    public static readonly OptionKey NoWhiten = new("no-whiten");
    public static readonly OptionKey OuterFolds = new("outer-folds");
    public static readonly OptionKey P1 = new("p1");
    public static readonly OptionKey P2 = new("p2");
    public static readonly OptionKey P3 = new("p3");
    public static readonly OptionKey Plugin = new("plugin");
    public static readonly OptionKey Protocol = new("protocol");
    public static readonly OptionKey RefineRounds = new("refine-rounds");
    public static readonly OptionKey Repeats = new("repeats");
    public static readonly OptionKey Rule = new("rule");
    public static readonly OptionKey ScoreAt = new("score-at");
    public static readonly OptionKey Select = new("select");
    public static readonly OptionKey Start = new("start");
    public static readonly OptionKey Tolerance = new("tolerance");
    public static readonly OptionKey Tune = new("tune");
    public static readonly OptionKey Views = new("views");
}
