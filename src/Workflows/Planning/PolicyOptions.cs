using GridCV.Engine;
using GridCV.Engine.Features;
using GridCV.Engine.Planning;
using GridCV.Formats.Messages;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>The costs, and the chances to replace, that a plan is made for. Times are in the lives' unit.</summary>
public sealed record PolicyOptions
{
    private const string CostForm = "a number such as 12000, or the name of an attribute";

    /// <summary>All that a failure costs, the new part included.</summary>
    public Cost? FailureCost { get; init; }

    /// <summary>What a planned replacement costs.</summary>
    public Cost? ReplacementCost { get; init; }

    /// <summary>The time between two chances to replace. By default it is the time between frames.</summary>
    public double? VisitEvery { get; init; }

    /// <summary>The time from deciding on a replacement until it is done.</summary>
    public double LeadTime { get; init; }

    internal static OptionTable<PolicyOptions> Table { get; } = new()
    {
        {
            Define.Value(
                "failure-cost", "C", "All that a failure costs, or the attribute that holds it", CostForm, Cost.Parse),
            (o, cost) => o with { FailureCost = cost },
            o => (object?)o.FailureCost?.Amount ?? o.FailureCost?.Attribute
        },
        {
            Define.Value("replacement-cost", "C", "What a planned replacement costs, likewise", CostForm, Cost.Parse),
            (o, cost) => o with { ReplacementCost = cost },
            o => (object?)o.ReplacementCost?.Amount ?? o.ReplacementCost?.Attribute
        },
        {
            Define.Number("visit-every", "T", "The time between chances to replace") with { ShownDefault = "a frame" },
            (o, time) => o with { VisitEvery = time },
            o => o.VisitEvery
        },
        {
            Define.Number("lead-time", "T", "The notice that a replacement needs", 0),
            (o, time) => o with { LeadTime = time },
            o => o.LeadTime
        },
    };

    internal IEnumerable<string> Faults()
    {
        (OptionKey Key, Cost? Cost)[] costs =
            [(WorkflowKeys.FailureCost, FailureCost), (WorkflowKeys.ReplacementCost, ReplacementCost)];
        foreach (var (key, cost) in costs.Where(one => one.Cost is null or { Amount: not (null or (> 0 and < 1e300)) }))
        {
            yield return cost is null
                ? $"{key} is missing. Give {CostForm}."
                : $"{key} must be above zero, but it is {cost}.";
        }

        if (FailureCost?.Amount > 0 && FailureCost.Amount <= ReplacementCost?.Amount)
        {
            yield return $"{WorkflowKeys.FailureCost} {FailureCost} {NoDearer(ReplacementCost.Amount.Value)}";
        }

        if (VisitEvery is not (null or (> 0 and < double.PositiveInfinity)))
        {
            yield return $"{WorkflowKeys.VisitEvery} must be above zero, but it is {VisitEvery}.";
        }

        if (LeadTime is not (>= 0 and < double.PositiveInfinity))
        {
            yield return $"{WorkflowKeys.LeadTime} must be zero or more, but it is {LeadTime}.";
        }
    }

    /// <summary>Chooses each asset's policy.</summary>
    /// <exception cref="InputException">An asset's costs are missing or impossible.</exception>
    internal Planner PlannerFor(Model model, Dataset fleet)
    {
        var visits = new Visits(VisitEvery ?? model.FrameInterval, LeadTime);
        if (visits.Every < 1e-3 * model.FrameInterval)
        {
            throw new InputException(
                $"{WorkflowKeys.VisitEvery} is {visits.Every}, but the frames are {model.FrameInterval} apart. "
                + "Give it in the unit of the lives.");
        }

        var failure = AmountsOf(FailureCost!, WorkflowKeys.FailureCost, fleet);
        var replacement = AmountsOf(ReplacementCost!, WorkflowKeys.ReplacementCost, fleet);
        InputException.ThrowIfAny(
            from name in failure.Keys
            where failure[name] <= replacement[name]
            select $"For asset {Words.Printable(name)}, a failure's cost of {failure[name]} "
                + NoDearer(replacement[name]));
        return new Planner(model, fleet, asset => new Costs(failure[asset.Name], replacement[asset.Name]), visits);
    }

    /// <summary>What the user should know of how the policies were chosen.</summary>
    internal IEnumerable<string> Notices(Planner planner, string? unit)
    {
        if (VisitEvery is null)
        {
            var interval = PolicyWords.Time(planner.Visits.Every, unit);
            yield return $"Took every frame for a chance to replace, which is one every {interval}. "
                + $"If the crew comes less often, the plan replaces too late: give {WorkflowKeys.VisitEvery}.";
        }

        if (planner.LacksHistories)
        {
            yield return "This model keeps no held-out forecasts to replay. The plan goes by its forecasts, but its "
                + "cost and its spares are those of replacing by age. Sweep again to get its own.";
        }
    }

    private static string NoDearer(double replacement) =>
        $"is no more than a replacement's of {replacement}, so replacing early could never pay. "
        + "Count the new part, the downtime and any damage in the cost of a failure.";

    private static Dictionary<string, double> AmountsOf(Cost cost, OptionKey option, Dataset fleet)
    {
        if (cost.Attribute is not { } name)
        {
            return fleet.Assets.ToDictionary(asset => asset.Name, _ => cost.Amount!.Value);
        }

        var values = fleet.Assets.ToDictionary(asset => asset.Name, asset => AttributeMap.Find(asset, name));
        if (values.Values.All(value => value is null))
        {
            var known = fleet.Assets.SelectMany(asset => asset.Attributes.Keys).Distinct().ToList();
            throw new InputException(
                $"{option} {Words.Quote(name)} is no number, and no attribute of the assets. "
                + (known.Count > 0 ? $"They have {Words.Some(known, 12)}." : $"Give it with {ReadKeys.Attributes}."));
        }

        InputException.ThrowIfAny(values.Where(one => one.Value is not { Number: > 0 }).Select(one => Words.Printable(
            $"Asset {one.Key} has {(one.Value is { } value ? Words.Quote($"{value}") : "nothing")} as its {name}, "
            + $"but {option} needs a number above zero for every asset.")));
        return values.ToDictionary(one => one.Key, one => one.Value!.Value.Number!.Value);
    }
}
