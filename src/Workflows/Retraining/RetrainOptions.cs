using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>The options of a retraining: its sweep, and the limits within which the new model is promoted.</summary>
public sealed record RetrainOptions
{
    private const double DefaultMargin = 0.1;
    private const int DefaultMinUnseen = 10;

    /// <summary>The sweep that makes the new model.</summary>
    public SweepOptions Sweep { get; init; } = new();

    /// <summary>How much larger the new model's error may be, as a fraction of the current model's.</summary>
    public double Margin { get; init; } = DefaultMargin;

    /// <summary>The fewest new failures on which the two models are compared directly.</summary>
    public int MinUnseen { get; init; } = DefaultMinUnseen;

    /// <summary>Sweep and compare even if a version was made from the same data and settings.</summary>
    public bool Force { get; init; }

    /// <summary>The options that a retraining has besides those of <see cref="SweepOptionTable"/>.</summary>
    internal static OptionTable<RetrainOptions> Table { get; } = new()
    {
        {
            Define.Number(
                "margin",
                "FRACTION",
                "How much larger the new model's error may be than the current one's",
                DefaultMargin),
            (o, margin) => o with { Margin = margin },
            o => o.Margin
        },
        {
            Define.Integer(
                "min-unseen",
                "N",
                "The fewest new failures on which the models are compared directly",
                DefaultMinUnseen),
            (o, count) => o with { MinUnseen = count },
            o => o.MinUnseen
        },
        {
            Define.Switch("force", "Sweep and compare even if the data and settings are unchanged"),
            (o, on) => o with { Force = on }
        },
    };

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Sweep);
        Sweep.Validate();
        if (Margin is not (>= 0 and <= 1))
        {
            throw new InputException($"{WorkflowKeys.Margin} must be from 0 to 1, but it is {Margin}.");
        }

        if (MinUnseen < 2)
        {
            throw new InputException($"{WorkflowKeys.MinUnseen} must be at least 2, but it is {MinUnseen}.");
        }
    }
}
