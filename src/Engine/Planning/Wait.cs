using GridCV.Engine.Laws;

namespace GridCV.Engine.Planning;

/// <summary>What putting a replacement off brings, compared with deciding on it now.</summary>
/// <param name="Visits">The number of visits that it is put off by.</param>
/// <param name="Risk">The added chance of a failure.</param>
/// <param name="RunningTime">The running time that is expected to be gained.</param>
internal readonly record struct Wait(int Visits, double Risk, double RunningTime)
{
    /// <summary>Every wait up to this many visits is weighed, and longer ones in steps of a sixteenth.</summary>
    private const int EveryVisitUpTo = 16;

    private const int MaxVisits = 1 << 30;

    /// <summary>Waiting until this share has failed counts as running to failure.</summary>
    private const double NearlyAll = 0.99;

    /// <summary>Ever longer waits, from one visit to running to failure.</summary>
    /// <param name="curve">A forecast, which may have been made earlier.</param>
    /// <param name="age">The asset's age now.</param>
    /// <param name="visits">The chances to replace.</param>
    public static IEnumerable<Wait> All(LifeCurve curve, double age, Visits visits)
    {
        var alive = curve.LogSurvival(age);
        double Surviving(double time) => Math.Exp(Math.Min(0, curve.LogSurvival(age + time) - alive));

        var start = visits.Lead;
        var first = Surviving(start);
        var last = first;
        var runningTime = 0.0;
        for (var count = 1; count < MaxVisits; count += 1 + (count / EveryVisitUpTo))
        {
            // Simpson's rule.
            var end = visits.ReplacementAfter(count);
            var next = Surviving(end);
            runningTime += (end - start) * (last + (4 * Surviving((start + end) / 2)) + next) / 6;
            yield return new Wait(count, first - next, runningTime);

            start = end;
            last = next;
            if (!(last > (1 - NearlyAll) * first))
            {
                break;
            }
        }
    }

    /// <summary>The expected cost of the added failures, less the worth of the time gained.</summary>
    /// <param name="costs">The asset's costs.</param>
    /// <param name="rate">What running time is worth: the policy's own long-run cost of it.</param>
    public double Cost(Costs costs, double rate) => (costs.Penalty * Risk) - (rate * RunningTime);
}
