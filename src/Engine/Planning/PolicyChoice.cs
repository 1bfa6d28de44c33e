using MathNet.Numerics.Statistics;

namespace GridCV.Engine.Planning;

/// <summary>The policy for one ratio of the costs, chosen on a model's training assets alone.</summary>
internal sealed class PolicyChoice
{
    private const int MaxIterations = 20;

    /// <summary>More visits in a long life than this would add work, and no forecasts.</summary>
    private const int MaxVisits = 400;

    public PolicyChoice(TrainingRecord training, Costs costs, Visits visits)
    {
        Costs = costs;
        Visits = visits;
        ReplayedVisits = visits.AtMost(MaxVisits, training.LongLife);
        ByAge = training.WearsOut ? AgeReplacement.Best(training.AgeLaw.CurveAt(0), costs, visits) : FixedAge.Never;

        if (training is { TrustsReadings: true, HeldOut: { } heldOut })
        {
            Lives = heldOut;
            var simple = Replay(ByAge);
            var own = BestOnForecast();
            if (IsWorthwhile(own, simple))
            {
                Basis = PlanBasis.Forecast;
                Own = own;
                Alternative = simple;
                return;
            }
        }

        Lives = training.ByAge;
        Own = Replay(ByAge);
        Basis = training is { TrustsReadings: true, HeldOut: null } ? PlanBasis.Forecast
            : ByAge == FixedAge.Never ? PlanBasis.RunToFailure
            : PlanBasis.FixedAge;
        Alternative = Basis == PlanBasis.FixedAge ? Replay(FixedAge.Never) : null;
    }

    public Costs Costs { get; }

    public Visits Visits { get; }

    /// <summary>The visits of a replay on the training assets.</summary>
    public Visits ReplayedVisits { get; }

    public PlanBasis Basis { get; }

    /// <summary>The best policy that takes no readings.</summary>
    public FixedAge ByAge { get; }

    /// <summary>The training assets that the policy was replayed on.</summary>
    public KnownLife[] Lives { get; }

    /// <summary>That replay. For a model that kept no held-out forecasts, it is that of <see cref="ByAge"/>.</summary>
    public RenewalReward Own { get; }

    /// <summary>The replay of the next simpler policy, on the same assets. Null if there is none to compare.</summary>
    public RenewalReward? Alternative { get; }

    /// <summary>The fixed age of some choices. Null if they have none, or differ in it.</summary>
    public static double? CommonAge(IEnumerable<PolicyChoice> choices) =>
        choices.Select(one => one.ByAge).Distinct().ToList() is [var only] && only != FixedAge.Never ? only.Age : null;

    /// <summary>The policy for an asset whose costs have about this ratio.</summary>
    public Policy For(Costs costs) => Basis == PlanBasis.Forecast ? new OnForecast(Own.Mean.RateAt(costs)) : ByAge;

    private RenewalReward Replay(Policy policy) =>
        new(Lives.Select(asset => policy.Replay(asset, Costs, ReplayedVisits)));

    /// <summary>
    /// Dinkelbach's iteration. Running time is worth the policy's own cost rate, so each rate gives a policy and that
    /// policy the next rate, until it no longer falls.
    /// </summary>
    private RenewalReward BestOnForecast()
    {
        var best = Replay(new OnForecast(Replay(ByAge).Mean.Rate));
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var next = Replay(new OnForecast(best.Mean.Rate));
            if (!(next.Mean.Rate < best.Mean.Rate))
            {
                break;
            }

            best = next;
        }

        return best;
    }

    /// <summary>
    /// The readings are known to beat the age, and a replay turns on a few missed failures. So the forecast gives way
    /// to a fixed age only if it costs more by a standard error. Running to failure it must beat outright.
    /// </summary>
    private bool IsWorthwhile(RenewalReward own, RenewalReward simple)
    {
        var loss = own.Mean.Rate - simple.Mean.Rate;
        return own.Cycles.Any(cycle => cycle.End == CycleEnd.Replacement) && (loss < 0 || (ByAge != FixedAge.Never
            && loss < own.Bootstrap(false).Zip(simple.Bootstrap(false), (a, b) => a - b).StandardDeviation()));
    }
}
