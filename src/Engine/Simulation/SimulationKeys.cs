namespace GridCV.Engine.Simulation;

/// <summary>The options of <see cref="HeatSimulation"/> that its messages mention.</summary>
internal static class SimulationKeys
{
    public static readonly OptionKey Assets = new("assets");
    public static readonly OptionKey Size = new("size");
    public static readonly OptionKey Missing = new("missing");
    public static readonly OptionKey MissingPixels = new("missing-pixels");
    public static readonly OptionKey Censored = new("censored");
}
