using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>What a plan is made for.</summary>
public sealed record PlanOptions
{
    /// <summary>The horizon, in visits, unless one is given.</summary>
    internal const int UsualVisits = 12;

    /// <summary>The costs and the visits.</summary>
    public PolicyOptions Policy { get; init; } = new();

    /// <summary>The most replacements that the crew can do at one visit. By default there is no limit.</summary>
    public int? MaxPerVisit { get; init; }

    /// <summary>How far ahead spares are counted. By default it is twelve visits.</summary>
    public double? Horizon { get; init; }

    /// <summary>Gives the table a row for every frame, with the decision as it stood then.</summary>
    public bool History { get; init; }

    /// <inheritdoc cref="PredictOptions.AsOf"/>
    public string? AsOf { get; init; }

    /// <summary>The options of <see cref="Policy"/>, and then those of a plan alone.</summary>
    internal static IEnumerable<OptionDefinition> Definitions => [.. PolicyOptions.Table, .. Table];

    private static OptionTable<PlanOptions> Table { get; } = new()
    {
        {
            Define.Integer("max-per-visit", "N", "The most replacements that the crew can do at a visit"),
            (o, count) => o with { MaxPerVisit = count }
        },
        {
            Define.Number("horizon", "T", "How far ahead to count spares") with { ShownDefault = "12 visits" },
            (o, time) => o with { Horizon = time }
        },
        {
            Define.Switch("history", "Write a row for every frame: the decision as it stood then"),
            (o, on) => o with { History = on }
        },
        { PredictOptions.AsOfOption, (o, time) => o with { AsOf = time } },
    };

    internal static PlanOptions Read(OptionValues values) =>
        Table.Read(values) with { Policy = PolicyOptions.Table.Read(values) };

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Policy);
        InputException.ThrowIfAny([.. Policy.Faults(), .. Faults()]);
    }

    private IEnumerable<string> Faults()
    {
        if (MaxPerVisit < 1)
        {
            yield return $"{WorkflowKeys.MaxPerVisit} must be at least 1, but it is {MaxPerVisit}.";
        }

        if (Horizon is not (null or (> 0 and < double.PositiveInfinity)))
        {
            yield return $"{WorkflowKeys.Horizon} must be above zero, but it is {Horizon}.";
        }
    }
}
