using GridCV.Engine.Data;
using GridCV.Engine.Laws;

namespace GridCV.Engine.Planning;

/// <summary>Finds the best fixed age at which to replace, from the training lives alone.</summary>
internal static class AgeReplacement
{
    /// <summary>Lives with a constant hazard pass for wear once in 200 fleets.</summary>
    private const double MinTrend = 2.58;

    /// <summary>A smaller share of the cost of running to failure is not worth a planned stop.</summary>
    private const double MinSaving = 0.01;

    private const int MaxAges = 2000;

    /// <param name="life">The life of a new asset.</param>
    /// <param name="costs">The costs.</param>
    /// <param name="visits">The chances to replace.</param>
    public static FixedAge Best(LifeCurve life, Costs costs, Visits visits)
    {
        var longest = life.Quantile(0.999);
        visits = visits.AtMost(MaxAges, longest);
        var best = (Rate: double.PositiveInfinity, Age: double.PositiveInfinity);
        var rate = 0.0;
        var runningTime = 0.0;
        var start = 0.0;
        for (var visit = 1; start < longest; visit++)
        {
            var age = visits.ReplacementAfter(visit);
            runningTime += RunningTime(life, start, age);
            rate = (costs.Replacement + (costs.Penalty * life.Probability(age))) / runningTime;
            best = rate < best.Rate ? (rate, age) : best;
            start = age;
        }

        return best.Rate < (1 - MinSaving) * rate ? new FixedAge(best.Age) : FixedAge.Never;
    }

    /// <summary>
    /// Whether the hazard clearly rises with age, by Barlow and Proschan's test. Under a constant hazard, the failures
    /// are spread evenly over the fleet's total time on test.
    /// </summary>
    public static bool WearsOut(IReadOnlyList<Spell> spells)
    {
        var changes = spells.Select(spell => (Age: spell.Entry, Count: 1, Failed: false))
            .Concat(spells.Select(spell => (Age: spell.Life, Count: -1, spell.Failed))).OrderBy(one => one.Age);
        var atFailures = new List<double>();
        var timeOnTest = 0.0;
        var previous = 0.0;
        var atRisk = 0;
        foreach (var (age, count, failed) in changes)
        {
            timeOnTest += atRisk * (age - previous);
            atRisk += count;
            previous = age;
            atFailures.AddRange(failed ? [timeOnTest] : []);
        }

        // A failure that ends the record always lies at the end, and says nothing.
        var shares = atFailures.Where(time => time < timeOnTest).Select(time => time / timeOnTest).ToList();
        return shares.Sum(share => share - 0.5) > MinTrend * Math.Sqrt(shares.Count / 12.0);
    }

    /// <summary>The integral of the survival curve, by the midpoint rule.</summary>
    private static double RunningTime(LifeCurve life, double from, double to)
    {
        const int Points = 16;
        var step = (to - from) / Points;
        return step * Enumerable.Range(0, Points).Sum(i => 1 - life.Probability(from + ((i + 0.5) * step)));
    }
}
