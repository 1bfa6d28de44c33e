using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Planning;
using MathNet.Numerics;
using static GridCV.Engine.Tests.PlanFleets;

namespace GridCV.Engine.Tests;

/// <summary>The policies, against the textbook and against counts by hand.</summary>
public sealed class PolicyTests
{
    private static readonly Lazy<Model> WearModel = new(() => Fleets.Sweep(Wearing(120, seed: 1), Quick).Model);

    [Theory]
    [InlineData(3, 3)]
    [InlineData(2, 10)]
    [InlineData(4, 50)]
    public void With_useless_sensors_the_plan_is_the_textbooks_age_replacement(double shape, double ratio)
    {
        double Survival(double age) => Math.Exp(-Math.Pow(age / 40, shape));
        double RateAt(double age) =>
            (ratio - ((ratio - 1) * Survival(age))) / Integrate.OnClosedInterval(Survival, 0, age);
        var best = Enumerable.Range(1, 100).MinBy(age => RateAt(age));

        var model = Fleets.Sweep(Useless(1000, seed: 1, shape), Quick).Model;
        var test = Useless(2000, seed: 2, shape);
        var trial = PolicyTrial.Run(model, test, model.Planner(test, ratio, every: 1));

        Assert.Equal(PlanBasis.FixedAge, trial.Basis);
        Assert.InRange(trial.BestAge!.Value, 0.8 * best, 1.2 * best);
        Assert.InRange(RateAt(trial.BestAge.Value) / RateAt(best), 1, 1.03);
        Assert.InRange(trial.Model.Rate!.Value.Value / RateAt(best), 0.88, 1.12);
        Assert.InRange(trial.RunToFailure.Rate!.Value.Value / RateAt(400), 0.97, 1.03);

        var young = test.With(test.Assets.Where(one => one.Life > 2 * best).Take(2)
            .Select((one, i) => one.FirstFrames(i == 0 ? best / 2 : 3 * best / 2)));
        var decisions = WorkList.Of(model.Planner(young, ratio, every: 1), model.Predict(young), null);
        Assert.Equal([trial.BestAge - (best / 2), 0], decisions.Select(one => (double?)one.Visit));
        Assert.Equal([-1, 1], decisions.Select(one => Math.Sign(one.Saving)));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.7)]
    public void A_hazard_that_does_not_rise_never_gives_a_replacement(double shape)
    {
        foreach (var seed in Enumerable.Range(1, 6))
        {
            var fleet = Useless(150, seed, shape);
            var model = Fleets.Sweep(fleet, Quick).Model;
            var decisions = WorkList.Of(model.Planner(fleet, ratio: 50, every: 1), model.Predict(fleet), null);
            Assert.All(decisions, one => Assert.True(one is { Visit: null, Saving: <= 0 }));
        }
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(10, 0)]
    [InlineData(10, 4)]
    public void With_telling_sensors_the_plan_lies_between_a_fixed_age_and_perfect_foresight(double ratio, double lead)
    {
        var test = Wearing(400, seed: 2);
        var trial = PolicyTrial.Run(WearModel.Value, test, WearModel.Value.Planner(test, ratio, every: 2, lead));

        double[] lives = [.. test.Assets.Select(asset => asset.Life!.Value)];
        var perfect = lives.Length / lives.Sum(life => lead + (2 * Math.Ceiling((life - lead) / 2)) - 2);
        Assert.Equal(PlanBasis.Forecast, trial.Basis);
        Assert.Equal(perfect, trial.Perfect.Rate!.Value.Value, 1e-12);
        Assert.Equal(ratio / lives.Average(), trial.RunToFailure.Rate!.Value.Value, 1e-12);
        Assert.Equal(trial.Model.Cost / trial.Model.RunningTime, trial.Model.Rate!.Value.Value, 1e-12);
        Assert.InRange(trial.Model.Rate.Value.Value, perfect, 0.85 * trial.FixedAge.Rate!.Value.Value);
        Assert.True(trial.Saving!.Value.Lower > 0);
    }

    [Fact]
    public void Censored_records_give_the_same_rates_unless_most_lives_outlast_them()
    {
        var random = new Random(3);
        var model = WearModel.Value;
        PolicyComparison Trial(Dataset test) => PolicyTrial.Run(model, test, model.Planner(test, 10, every: 2));
        var fleet = Wearing(1000, seed: 3);
        var whole = Trial(fleet);
        var some = Trial(fleet.CensoredAt(_ => random.Next(1, 80)));
        var most = Trial(fleet.CensoredAt(_ => 25));

        Assert.InRange(some.RunToFailure.Rate!.Value.Value / whole.RunToFailure.Rate!.Value.Value, 0.96, 1.04);
        Assert.InRange(some.Perfect.Rate!.Value.Value / whole.Perfect.Rate!.Value.Value, 0.96, 1.04);
        Assert.InRange(whole.Model.Rate!.Value.Value, some.Model.Rate!.Value.Lower, some.Model.Rate.Value.Upper);
        Assert.Null(most.RunToFailure.Rate);
        Assert.Null(most.Saving);
        Assert.Equal(fleet.Assets.Count(asset => asset.Life <= 25), most.RunToFailure.Failures);
    }

    [Fact]
    public void The_mean_cycle_allows_for_late_entry_and_its_interval_holds_the_truth()
    {
        var random = new Random(4);
        var truth = 10 / (40 * SpecialFunctions.Gamma(1 + (1 / 3.0)));
        var held = Enumerable.Range(0, 200).Count(_ =>
        {
            var reward = new RenewalReward(Enumerable.Range(0, 150).Select(i =>
                new Cycle(i % 2 * random.Next(40), random.Weibull(3, 40), CycleEnd.Failure, new Costs(10, 1), 1)));
            var (_, lower, upper) = Estimate.Of(reward.Mean.Rate, reward.Bootstrap(canFail: false));
            return lower <= truth && truth <= upper;
        });
        Assert.InRange(held, 168, 192);
    }

    [Fact]
    public void A_waits_risk_and_running_time_are_those_of_the_exponential_law()
    {
        var curve = new LifeDistribution(LifeLaw.Weibull, Math.Log(50), 1) { Age = 5 };
        foreach (var wait in Wait.All(curve, age: 20, new Visits(Every: 4, Lead: 3)))
        {
            var risk = Math.Exp(-3.0 / 50) - Math.Exp(-(3.0 + (4 * wait.Visits)) / 50);
            Fleets.AssertClose([risk, 50 * risk], [wait.Risk, wait.RunningTime], 1e-5);
        }
    }

    [Fact]
    public void A_new_asset_is_kept_though_its_hazard_is_high_for_now()
    {
        var infant = new LifeDistribution(LifeLaw.Weibull, Math.Log(50), 2) { Age = 0.1 };
        var life = new KnownLife(new Spell(0, 3, Failed: false), [infant]);
        var costs = new Costs(10, 1);

        Assert.True(Wait.All(infant, 1, new Visits(1, 0)).First().Cost(costs, rate: 0.1) > 0);
        Assert.Equal(CycleEnd.Censored, new OnForecast(Rate: 0.1).Replay(life, costs, new Visits(1, 0)).End);
    }

    [Fact]
    public void A_crew_takes_the_most_urgent_first_and_dearer_failures_are_replaced_sooner()
    {
        var model = WearModel.Value;
        var fleet = Wearing(60, seed: 5);
        fleet = fleet.With(fleet.Assets.Select((asset, i) => asset.FirstFrames(asset.FrameCount - (i % 12))));
        var now = model.Predict(fleet);
        var free = WorkList.Of(model.Planner(fleet, 10, every: 2), now, null);
        var limited = WorkList.Of(model.Planner(fleet, 10, every: 2), now, maxPerVisit: 3);

        Assert.InRange(free.Count(one => one.Visit == 0), 8, 30);
        Assert.All(limited.CountBy(one => one.Visit ?? -1), visit => Assert.InRange(visit.Value, 1, 3));
        Assert.Equal(
            free.OrderByDescending(one => one.Saving).Take(3).Select(one => one.Now.Asset).Order(),
            limited.Where(one => one.Visit == 0).Select(one => one.Now.Asset).Order());

        // Sixty different costs share a few replays, and still give the decisions of their own.
        Costs Own(Asset asset) => new(300 + (100 * int.Parse(asset.Name, null)), 100);
        var mixed = WorkList.Of(new Planner(model, fleet, Own, new Visits(2, 0)), now, null);
        var cheap = WorkList.Of(model.Planner(fleet, 3, every: 2), now, null);
        Assert.All(mixed.Zip(cheap), pair => Assert.True(pair.First.Visit <= (pair.Second.Visit ?? int.MaxValue)));
        Assert.True(mixed.Count(one => one.Visit == 0) > cheap.Count(one => one.Visit == 0));
    }
}
