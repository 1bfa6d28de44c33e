using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>The options of a study, which is a nested cross-validation.</summary>
public sealed record StudyOptions
{
    private const int DefaultOuterFolds = 5;

    /// <summary>The sweep that is run within each outer fold.</summary>
    public SweepOptions Sweep { get; init; } = new();

    /// <summary>The folds that are set aside in turn from the choice of model, to score it.</summary>
    public int OuterFolds { get; init; } = DefaultOuterFolds;

    /// <summary>The options that a study has besides those of <see cref="SweepOptionTable"/>.</summary>
    internal static OptionTable<StudyOptions> Table { get; } = new()
    {
        {
            Define.Integer(
                "outer-folds",
                "K",
                "Folds that are set aside from the choice of model, to score it",
                DefaultOuterFolds),
            (o, folds) => o with { OuterFolds = folds }
        },
    };

    /// <exception cref="InputException">An option is impossible.</exception>
    internal Job ToJob()
    {
        ArgumentNullException.ThrowIfNull(Sweep);
        Sweep.Validate();
        return OuterFolds >= 2
            ? new Job(Sweep, OuterFolds)
            : throw new InputException($"{WorkflowKeys.OuterFolds} must be at least 2, but it is {OuterFolds}.");
    }
}
