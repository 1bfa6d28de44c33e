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

    /// <summary>The horizons at which the chances of failing are judged. By default, round ones are chosen.</summary>
    public IReadOnlyList<double> Within { get; init; } = [];

    /// <summary>
    /// When set, each asset is forecast at every multiple of this age, instead of at <see cref="ScoreAt"/>.
    /// </summary>
    public double? Every { get; init; }

    /// <summary>When set, the plan for these costs is replayed on the assets, beside other policies.</summary>
    public PolicyOptions? Policy { get; init; }

    internal static IEnumerable<OptionDefinition> Definitions => [.. Table, .. PolicyOptions.Table];

    internal static OptionTable<EvaluateOptions> Table { get; } = new()
    {
        { IntervalLevel.Option, (o, level) => o with { Level = level }, o => o.Level },
        {
            Define.Numbers("score-at", "Cut each stream at these fractions of its length", [1]),
            (o, fractions) => o with { ScoreAt = fractions },
            o => o.Every is null ? o.ScoreAt : null
        },
        {
            Define.Number("cap", "T", "Take the RMSE of remaining lives, both capped at T"),
            (o, cap) => o with { Cap = cap },
            o => o.Cap
        },
        {
            Define.Numbers("within", "Judge the chances of failing within these times"),
            (o, times) => o with { Within = times }
        },
        {
            Define.Number("every", "T", "Forecast every T along each stream, as in service"),
            (o, period) => o with { Every = period },
            o => o.Every
        },
    };

    internal static EvaluateOptions Read(OptionValues values) => Table.Read(values) with
    {
        Policy = PolicyOptions.Table.Any(option => values.Has(option.Key)) ? PolicyOptions.Table.Read(values) : null,
    };

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(ScoreAt);
        ArgumentNullException.ThrowIfNull(Within);
        InputException.ThrowIfAny([
            .. IntervalLevel.Faults(Level),
            .. Horizons.Faults(Within),
            .. Policy?.Faults() ?? [],
            .. UnlessPositive(WorkflowKeys.Cap, Cap),
            .. UnlessPositive(WorkflowKeys.Every, Every)]);
        new SweepOptions { ScoreAt = ScoreAt }.Validate();
        if (Every is not null && ScoreAt is not [1])
        {
            throw new InputException(
                $"{WorkflowKeys.Every} and {WorkflowKeys.ScoreAt} both say where the streams are cut. "
                + "Give one of them.");
        }
    }

    private static IEnumerable<string> UnlessPositive(OptionKey key, double? time) =>
        time is null or (> 0 and < double.PositiveInfinity) ? [] : [$"{key} must be above zero, but it is {time}."];
}
