using GridCV.Engine;
using GridCV.Workflows.Options;
using GridCV.Workflows.Predicting;

namespace GridCV.Workflows;

/// <summary>How a model is measured against known lives.</summary>
public sealed record EvaluateOptions
{
    /// <summary>The chance that an interval holds the life.</summary>
    public double Level { get; init; } = IntervalLevel.Default;

    /// <summary>Each stream is cut at these fractions of its length. 1 is the whole stream.</summary>
    public IReadOnlyList<double> ScoreAt { get; init; } = [1];

    /// <summary>When set, the RMSE compares remaining lives, with both capped at this time.</summary>
    public double? Cap { get; init; }

    internal static OptionTable<EvaluateOptions> Table { get; } = new()
    {
        { IntervalLevel.Option, (o, level) => o with { Level = level }, o => o.Level },
        {
            Define.Numbers("score-at", "Cut each stream at these fractions of its length", [1]),
            (o, fractions) => o with { ScoreAt = fractions },
            o => o.ScoreAt
        },
        {
            Define.Number("cap", "T", "Take the RMSE of remaining lives, both capped at T"),
            (o, cap) => o with { Cap = cap },
            o => o.Cap
        },
    };

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(ScoreAt);
        InputException.ThrowIfAny(IntervalLevel.Faults(Level));
        new SweepOptions { ScoreAt = ScoreAt }.Validate();
        if (Cap is { } cap && !(cap > 0 && double.IsFinite(cap)))
        {
            throw new InputException($"{WorkflowKeys.Cap} must be above zero, but it is {cap}.");
        }
    }
}
