using GridCV.Engine.Data;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Planning;

/// <summary>Replays a model's plan, and three others, on assets of known life.</summary>
internal static class PolicyTrial
{
    /// <summary>A rate is not given when a larger share of its cycles would have to be extrapolated.</summary>
    public const double MaxUnseen = 0.25;

    private const int MaxVisits = 5000;

    public static PolicyComparison Run(Model model, Dataset dataset, Planner planner)
    {
        var timeline = dataset.Timeline;
        var visits = planner.Visits.AtMost(MaxVisits, dataset.Assets.Max(asset => asset.Life!.Value));
        var forecasts = model.Predict(dataset, asset => AtVisits(asset, visits, timeline))
            .ToLookup(prediction => prediction.Asset, prediction => prediction.Curve);
        var lives = dataset.Assets.ToDictionary(asset => asset.Name, asset => new KnownLife(
            Spell.Of(asset.FrameNumbers.Span[0], asset.Life!.Value, asset.Failed, timeline),
            [.. forecasts[asset.Name]]));

        // Each part is renewed by itself, so the rate is the mean of theirs.
        List<Dataset> parts = [.. model.Divide(dataset).Select(part => part.Data)];
        Replayed Replay(Func<PolicyChoice, Costs, Policy> policyOf, bool canFail) => new(
            parts.ConvertAll(part => new RenewalReward(part.Assets.Select(asset =>
            {
                var (_, choice, costs) = planner[asset.Name];
                return policyOf(choice, costs).Replay(lives[asset.Name], costs, visits);
            }))),
            canFail);

        var choices = dataset.Assets.Select(asset => planner[asset.Name].Choice).Distinct().ToList();
        var basis = choices.Max(choice => choice.Basis);
        var own = Replay((choice, costs) => choice.For(costs), basis != PlanBasis.RunToFailure);
        var byAge = Replay((choice, _) => choice.ByAge, choices.Exists(choice => choice.ByAge != FixedAge.Never));
        var never = Replay((_, _) => FixedAge.Never, canFail: false);
        var perfect = Replay((_, _) => new PerfectForesight(), canFail: false);
        return new PolicyComparison(own.Outcome(), byAge.Outcome(), never.Outcome(), perfect.Outcome())
        {
            Basis = basis,
            BestAge = PolicyChoice.CommonAge(choices),
            Saving = own.IsKnown && byAge.IsKnown
                ? Estimate.Of(1 - (own.Rate / byAge.Rate), own.Draws.Zip(byAge.Draws, (a, b) => 1 - (a / b)))
                : null,
            Unseen = never.Unseen,
        };
    }

    /// <summary>The newest frame at each visit of the asset's life.</summary>
    private static Cuts AtVisits(Asset asset, Visits visits, Timeline timeline) => new(
        asset,
        [
            .. Enumerable.Range(1, (int)((asset.Life!.Value / visits.Every) + 1e-6))
                .Select(visit => asset.CountUpTo(timeline.FrameAt(visit * visits.Every)))
                .Where(count => count > 0).Distinct(),
        ]);

    private sealed class Replayed(List<RenewalReward> parts, bool canFail)
    {
        public double Rate => parts.Average(part => part.Mean.Rate);

        public double Unseen => parts.Max(part => part.Mean.Unseen);

        public bool IsKnown => Unseen <= MaxUnseen;

        public double[] Draws => field ??= parts.Select(part => part.Bootstrap(canFail))
            .Aggregate((sum, draws) => [.. sum.Zip(draws, (a, b) => a + b)]).Select(sum => sum / parts.Count).ToArray();

        public PolicyOutcome Outcome()
        {
            var cycles = parts.SelectMany(part => part.Cycles).ToList();
            return new PolicyOutcome(
                IsKnown ? Estimate.Of(Rate, Draws) : null,
                cycles.Count(cycle => cycle.End == CycleEnd.Replacement),
                cycles.Count(cycle => cycle.End == CycleEnd.Failure),
                cycles.Sum(cycle => cycle.Cost),
                cycles.Sum(cycle => cycle.Length - cycle.Entry));
        }
    }
}
