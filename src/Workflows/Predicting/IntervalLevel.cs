using GridCV.Workflows.Options;

namespace GridCV.Workflows.Predicting;

/// <summary>The level of the prediction intervals, which predicting and evaluating share.</summary>
internal static class IntervalLevel
{
    public const double Default = 0.9;

    public static OptionDefinition<double> Option { get; } =
        Define.Number("level", "P", "The chance that an interval holds the life", Default);

    public static IEnumerable<string> Faults(double level) => level is > 0 and < 1
        ? []
        : [$"{WorkflowKeys.Level} must lie between 0 and 1, such as 0.9 for 90%, but it is {level}."];
}
