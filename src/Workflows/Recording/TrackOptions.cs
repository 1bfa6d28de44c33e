using GridCV.Engine;
using GridCV.Workflows.Options;
using GridCV.Workflows.Predicting;

namespace GridCV.Workflows;

/// <summary>How recorded forecasts are set against what then happened.</summary>
public sealed record TrackOptions
{
    /// <summary>The horizons at which the risks are judged. By default they are the newest record's.</summary>
    public IReadOnlyList<double> Within { get; init; } = [];

    /// <summary>The risk, within the first horizon, that counts as an alarm. By default the newest record's.</summary>
    public double? AlertAbove { get; init; }

    internal static OptionTable<TrackOptions> Table { get; } = new()
    {
        {
            Define.Numbers("within", "Judge the risks within these times") with { ShownDefault = "as recorded" },
            (o, times) => o with { Within = times }
        },
        {
            Define.Number("alert-above", "P", "The risk that counts as an alarm") with { ShownDefault = "as recorded" },
            (o, chance) => o with { AlertAbove = chance }
        },
    };

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Within);
        InputException.ThrowIfAny([.. Horizons.Faults(Within), .. RecordOptions.FaultsOfThreshold(AlertAbove)]);
    }
}
