using GridCV.Engine;

namespace GridCV.Formats.Messages;

/// <summary>A comparison of policies, in the words that the terminal and the reports share.</summary>
internal static class PolicyWords
{
    public static (string Name, PolicyOutcome Outcome)[] Rows(PolicyComparison comparison, string? unit) =>
    [
        ("The plan", comparison.Model),
        (comparison.BestAge is { } age ? $"Fixed age, {Time(age, unit)}" : "Best fixed age", comparison.FixedAge),
        ("Run to failure", comparison.RunToFailure),
        ("Perfect foresight", comparison.Perfect),
    ];

    public static string Verdict(PolicyComparison comparison) => comparison switch
    {
        { Model.Rate: null } or { Saving: null, Basis: PlanBasis.Forecast } =>
            $"{Words.Percent(comparison.Unseen)} of these lives outlast the record, so not every long-run cost can be "
            + "known. What is known is what each policy would have done within the record.",
        { Basis: PlanBasis.Forecast, Saving: { } saving } => $"The plan {Saving(saving, "the best fixed age")}.",
        { Basis: PlanBasis.FixedAge } => "The readings earn nothing at these costs, so the plan replaces by age.",
        _ => "No replacement pays at these costs, so the plan runs every asset to failure.",
    };

    /// <summary>What follows "The plan".</summary>
    public static string Saving(Estimate saving, string alternative)
    {
        static string Whole(double share) => $"{Math.Round(100 * share) + 0:F0}%";
        var range = $"90% interval {Whole(saving.Lower)} to {Whole(saving.Upper)}";
        return saving switch
        {
            { Lower: > 0 } => $"costs {Whole(saving.Value)} less than {alternative} ({range})",
            { Upper: < 0 } => $"costs {Whole(-saving.Value)} more than {alternative}",
            _ => $"is not clearly cheaper than {alternative}: the saving is {Whole(saving.Value)} ({range})",
        };
    }

    public static string Range(Estimate? estimate) =>
        estimate is var (_, lower, upper) ? $"{Words.Figure(lower)} to {Words.Figure(upper)}" : Words.Figure(null);

    public static string Time(double time, string? unit) => Words.WithUnit(Words.Figure(time), unit);

    /// <summary>"Cost per hour", or for lives without a unit, "Cost per unit of time".</summary>
    public static string RateTitle(string? unit) => $"Cost per {PerTime(unit)}";

    public static string PerTime(string? unit) => unit?[..^1] ?? "unit of time";
}
