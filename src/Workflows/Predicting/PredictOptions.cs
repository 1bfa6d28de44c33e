using GridCV.Engine;
using GridCV.Workflows.Options;
using GridCV.Workflows.Predicting;

namespace GridCV.Workflows;

/// <summary>What a forecast's table and report show.</summary>
public sealed record PredictOptions
{
    /// <summary>The chance that an interval holds the life.</summary>
    public double Level { get; init; } = IntervalLevel.Default;

    /// <summary>Adds a column for each of these fractions: the time by which it has failed.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];

    /// <summary>Adds a column for each of these times: the chance of failing within it, counted from the age.</summary>
    public IReadOnlyList<double> Within { get; init; } = [];

    /// <summary>Gives the table a row for every frame, with the prediction as it stood then.</summary>
    public bool History { get; init; }

    /// <summary>
    /// Forecasts from this time, given that each asset is still running then: a date, a number on the data's clock, or
    /// <c>newest</c> for the fleet's newest reading. By default each forecast counts from its asset's last frame.
    /// </summary>
    public string? AsOf { get; init; }

    internal static OptionDefinition<string> AsOfOption { get; } =
        Define.Text("as-of", "TIME", "Forecast from this time; newest is the fleet's newest reading");

    internal static OptionTable<PredictOptions> Table { get; } = new()
    {
        { IntervalLevel.Option, (o, level) => o with { Level = level } },
        {
            Define.Numbers("quantiles", "Add the times by which these fractions have failed"),
            (o, fractions) => o with { Quantiles = fractions }
        },
        {
            Define.Numbers("within", "Add the chances of failing within these times from now"),
            (o, times) => o with { Within = times }
        },
        {
            Define.Switch("history", "Write a row for every frame: the prediction as it stood then"),
            (o, on) => o with { History = on }
        },
        { AsOfOption, (o, time) => o with { AsOf = time } },
    };

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Quantiles);
        ArgumentNullException.ThrowIfNull(Within);
        InputException.ThrowIfAny([
            .. IntervalLevel.Faults(Level),
            .. Quantiles.Where(fraction => fraction is not (> 0 and < 1))
                .Select(fraction => $"{WorkflowKeys.Quantiles} must lie between 0 and 1, but one is {fraction}."),
            .. Horizons.Faults(Within)]);
    }
}
