namespace GridCV.Engine.Planning;

/// <summary>A rule that says at each visit whether to replace an asset.</summary>
internal abstract record Policy
{
    /// <summary>What becomes of an asset under this policy, when the visits come after some age.</summary>
    public virtual Cycle Replay(KnownLife asset, Costs costs, Visits visits, double from = 0)
    {
        var (entry, life, failed) = asset.Spell;
        for (var visit = 1; from + visits.ReplacementAfter(visit) is var end && IsInTime(end, asset); visit++)
        {
            if (IsDue(asset, end - visits.Lead, costs, visits))
            {
                return new Cycle(entry, Math.Min(end, life), CycleEnd.Replacement, costs, asset.Weight);
            }
        }

        return new Cycle(entry, life, failed ? CycleEnd.Failure : CycleEnd.Censored, costs, asset.Weight);
    }

    /// <summary>A replacement at the very time of a failure is too late.</summary>
    protected static bool IsInTime(double age, KnownLife asset) =>
        age <= asset.Spell.Life * (asset.Spell.Failed ? 1 - 1e-9 : 1 + 1e-9);

    protected abstract bool IsDue(KnownLife asset, double age, Costs costs, Visits visits);
}

/// <summary>Replaces at the visit that comes nearest to an age. At an infinite age, it runs to failure.</summary>
internal sealed record FixedAge(double Age) : Policy
{
    public static FixedAge Never { get; } = new(double.PositiveInfinity);

    /// <summary>How many visits from now that is, for an asset of some age. Infinite if it never is.</summary>
    public double VisitsFrom(double age, Visits visits) =>
        Math.Max(0, Math.Ceiling(((Age - age - visits.Lead) / visits.Every) - 0.5));

    protected override bool IsDue(KnownLife asset, double age, Costs costs, Visits visits) =>
        VisitsFrom(age, visits) == 0;
}

/// <summary>Replaces when, by the newest forecast, every wait costs more than the running time that it gains.</summary>
/// <param name="Rate">What a unit of running time is worth.</param>
internal sealed record OnForecast(double Rate) : Policy
{
    protected override bool IsDue(KnownLife asset, double age, Costs costs, Visits visits) =>
        asset.ForecastAt(age) is { } curve && Wait.All(curve, age, visits).All(wait => wait.Cost(costs, Rate) > 0);
}

/// <summary>Knows each life, and replaces at the last visit that is in time. No real policy can do better.</summary>
internal sealed record PerfectForesight : Policy
{
    /// <summary>A censored asset might have been due at its last visit, so its record ends just before that.</summary>
    public override Cycle Replay(KnownLife asset, Costs costs, Visits visits, double from = 0) =>
        base.Replay(asset, costs, visits, from) is var cycle && cycle.End == CycleEnd.Replacement && !asset.Spell.Failed
            ? cycle with { End = CycleEnd.Censored, Length = cycle.Length * (1 - 1e-9) }
            : cycle;

    protected override bool IsDue(KnownLife asset, double age, Costs costs, Visits visits) =>
        !IsInTime(age + visits.ReplacementAfter(1), asset);
}
