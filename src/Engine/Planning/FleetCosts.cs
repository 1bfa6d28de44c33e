namespace GridCV.Engine.Planning;

/// <summary>What a fleet's plan costs in the long run, as replayed on the training assets.</summary>
/// <param name="Rate">The whole fleet's cost for each unit of time.</param>
/// <param name="AlternativeRate">
/// That of the next simpler plan: the best fixed age beside forecasts, and running to failure beside a fixed age.
/// </param>
/// <param name="Saving">The share of that which the plan saves.</param>
/// <param name="Unseen">The largest share of any policy's cycles that outlast the training record.</param>
internal sealed record FleetCosts(double Rate, double AlternativeRate, Estimate Saving, double Unseen)
{
    public static FleetCosts Of(Planner planner, IEnumerable<string> assets)
    {
        var groups = assets.Select(asset => planner[asset]).GroupBy(one => one.Choice, one => one.Costs).ToList();
        (double Rate, double[] Draws) Total(Func<PolicyChoice, RenewalReward> replay)
        {
            var parts = groups.ConvertAll(alike =>
            {
                var reward = replay(alike.Key);
                var rate = alike.Sum(reward.Mean.RateAt);
                var canFail = reward.Cycles.Any(cycle => cycle.End == CycleEnd.Replacement);
                return (Rate: rate, Draws: reward.Bootstrap(canFail).Select(d => d * rate / reward.Mean.Rate).ToList());
            });
            return (parts.Sum(part => part.Rate), [.. parts[0].Draws.Select((_, i) => parts.Sum(p => p.Draws[i]))]);
        }

        var own = Total(choice => choice.Own);
        var other = Total(choice => choice.Alternative ?? choice.Own);
        return new FleetCosts(
            own.Rate,
            other.Rate,
            Estimate.Of(1 - (own.Rate / other.Rate), own.Draws.Zip(other.Draws, (a, b) => 1 - (a / b))),
            groups.Max(alike => Math.Max(alike.Key.Own.Mean.Unseen, alike.Key.Alternative?.Mean.Unseen ?? 0)));
    }
}
