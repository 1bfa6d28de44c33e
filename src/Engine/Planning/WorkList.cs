namespace GridCV.Engine.Planning;

/// <summary>What to do with one asset.</summary>
/// <param name="Now">Its forecast at present.</param>
/// <param name="Visit">At which visit to decide on its replacement: 0 for this one. Null if that never pays.</param>
/// <param name="Saving">What deciding now saves against the best wait. It is negative if waiting is better.</param>
internal sealed record Decision(Prediction Now, int? Visit, double Saving)
{
    /// <summary>The visit that it would have, if the crew could do any number.</summary>
    public int? BestVisit { get; } = Visit;
}

/// <summary>Gives each asset in service the visit at which to replace it.</summary>
internal static class WorkList
{
    /// <summary>The decisions, in the order of the forecasts.</summary>
    /// <param name="planner">The policies.</param>
    /// <param name="fleet">Each asset's forecast at present.</param>
    /// <param name="maxPerVisit">The crew's limit, if it has one.</param>
    public static Decision[] Of(Planner planner, IReadOnlyList<Prediction> fleet, int? maxPerVisit)
    {
        var waits = fleet.Select(now => WaitsOf(planner, now)).ToList();
        Decision[] decisions = [.. fleet.Zip(waits, (now, own) => Decide(planner, now, own))];
        return maxPerVisit is { } limit ? WithinLimit(decisions, waits, limit) : decisions;
    }

    /// <summary>The cost of each wait, beginning with none.</summary>
    private static (int Visits, double Cost)[] WaitsOf(Planner planner, Prediction now)
    {
        var (training, choice, costs) = planner[now.Asset];
        var curve = choice.Basis == PlanBasis.Forecast ? now.Curve : training.AgeLaw.CurveAt(now.Age);
        var rate = choice.Own.Mean.RateAt(costs);
        return [(0, 0), .. Wait.All(curve, now.Age, planner.Visits).Select(one => (one.Visits, one.Cost(costs, rate)))];
    }

    private static Decision Decide(Planner planner, Prediction now, (int Visits, double Cost)[] waits)
    {
        var choice = planner[now.Asset].Choice;
        var best = waits.Skip(1).MinBy(wait => wait.Cost);
        if (choice.Basis == PlanBasis.Forecast)
        {
            // The longest wait stands for running to failure, unless the very next visit would come too late.
            var isEndless = best == waits[^1] && waits.Length > 2;
            return new(now, best.Cost > 0 ? 0 : isEndless ? null : best.Visits, best.Cost);
        }

        // The age was chosen on the smooth law and the rate on the lives, so near that age the sign may disagree.
        var visit = choice.ByAge.VisitsFrom(now.Age, planner.Visits);
        return visit == 0
            ? new(now, 0, Math.Max(0, waits[1].Cost))
            : new(now, visit < int.MaxValue ? (int)visit : null, Math.Min(0, best.Cost));
    }

    /// <summary>
    /// Each asset in turn takes the nearest visit with room, before or after its own, whichever costs less. The visits
    /// that were taken are then dealt out again by urgency, so that no asset goes before a more urgent one.
    /// </summary>
    private static Decision[] WithinLimit(Decision[] decisions, List<(int Visits, double Cost)[]> waits, int limit)
    {
        double CostAt(int asset, int visit) =>
            waits[asset].FirstOrDefault(wait => wait.Visits >= visit, waits[asset][^1]).Cost;
        int[] byUrgency = [.. Enumerable.Range(0, decisions.Length).Where(i => decisions[i].Visit is not null)
            .OrderBy(i => decisions[i].Visit)
            .ThenByDescending(i => CostAt(i, decisions[i].Visit!.Value + 1) - CostAt(i, decisions[i].Visit!.Value))];

        var booked = new Dictionary<int, int>();
        int WithRoom(int visit, int step)
        {
            while (booked.GetValueOrDefault(visit) == limit)
            {
                visit += step;
            }

            return visit;
        }

        foreach (var i in byUrgency)
        {
            var earlier = WithRoom(decisions[i].Visit!.Value, -1);
            var later = WithRoom(decisions[i].Visit!.Value, 1);
            var visit = earlier >= 0 && CostAt(i, earlier) < CostAt(i, later) ? earlier : later;
            booked[visit] = booked.GetValueOrDefault(visit) + 1;
        }

        var visits = booked.OrderBy(one => one.Key).SelectMany(one => Enumerable.Repeat(one.Key, one.Value));
        foreach (var (i, visit) in byUrgency.Zip(visits))
        {
            decisions[i] = decisions[i] with { Visit = visit };
        }

        return decisions;
    }
}
