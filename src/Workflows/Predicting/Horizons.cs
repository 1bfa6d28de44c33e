using GridCV.Workflows.Options;

namespace GridCV.Workflows.Predicting;

/// <summary>The times within which the chance of failing is wanted, which predicting and evaluating share.</summary>
internal static class Horizons
{
    public static IEnumerable<string> Faults(IReadOnlyList<double> within) =>
        within.Where(time => !(time > 0 && double.IsFinite(time)))
            .Select(time => $"{WorkflowKeys.Within} needs times above zero, but one is {time}.");
}
