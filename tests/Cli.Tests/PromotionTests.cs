using GridCV.Engine.Simulation;
using GridCV.Formats.Registry;
using GridCV.Workflows;
using GridCV.Workflows.Retraining;

namespace GridCV.Cli.Tests;

/// <summary>
/// The decision alone: on real sweeps for what can go wrong with data, and on made-up predictions for the limits.
/// </summary>
public sealed class PromotionTests : IDisposable
{
    private static readonly double[] Cuts = [0.5];

    private static readonly PromotionGate DefaultGate =
        new(new RetrainOptions().Margin, new RetrainOptions().MinUnseen);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(60, 120, 0)]
    [InlineData(100, 115, 0)]
    [InlineData(100, 102, 0)]
    [InlineData(80, 160, 0.4)]
    public async Task More_good_data_is_promoted(int before, int after, double censored)
    {
        foreach (var seed in Enumerable.Range(0, 4))
        {
            var fleet = SmallFleet.Simulate(after, seed, censored);
            var decision = await Decide(fleet.First(before), fleet);
            Assert.True(decision.Promote, decision.Reason);
        }
    }

    [Theory]
    [InlineData(100, 0, 0)]
    [InlineData(160, 0, 0)]
    [InlineData(160, 100, 0)]
    [InlineData(112, 100, 0)]
    [InlineData(160, 0, 0.4)]
    public async Task Shuffled_lives_are_rejected(int assets, int shuffledFrom, double censored)
    {
        var fleet = SmallFleet.Simulate(assets, censored: censored);
        var decision = await Decide(fleet.First(100), fleet.WithShuffledLives(shuffledFrom));
        Assert.False(decision.Promote, decision.Reason);
    }

    [Fact]
    public async Task Shuffled_lives_of_a_wholly_new_fleet_are_rejected_though_the_current_model_does_worse_on_them()
    {
        var decision = await Decide(SmallFleet.Simulate(100), SmallFleet.Simulate(100, seed: 1).WithShuffledLives());
        Assert.False(decision.Promote);
        Assert.StartsWith("It removes", decision.Reason);
    }

    [Fact]
    public async Task Failures_of_assets_that_were_running_at_the_last_retraining_are_new()
    {
        var before = DriftingFleet.On(day: 58);
        var after = DriftingFleet.On(day: 72);
        var newFailures = after.Assets.Count(asset => asset is { Failed: true, Life: > 58 });

        var decision = await Decide(before, after, DriftingFleet.Options, DriftingFleet.Options);

        Assert.True(decision.Promote, decision.Reason);
        Assert.StartsWith(
            $"On {newFailures} failures that version 1 never saw, and the assets that ran on", decision.Reason);
    }

    [Fact]
    public async Task A_model_that_is_worse_on_those_failures_is_rejected()
    {
        // The readings of the earlier failures have been replaced by noise, which misleads the new model.
        var after = DriftingFleet.On(day: 72);
        var noise = DriftingFleet.On(day: 72, drift: 0).Assets;
        var spoilt =
            after.With(after.Assets.Select((asset, i) => asset is { Failed: true, Life: <= 58 } ? noise[i] : asset));

        var decision = await Decide(DriftingFleet.On(day: 58), spoilt, DriftingFleet.Options, DriftingFleet.Options);

        Assert.False(decision.Promote, decision.Reason);
    }

    [Theory]
    [InlineData(-0.09, 0, true)]
    [InlineData(-0.1, 0, false)]
    [InlineData(-0.19, 0.1, true)]
    [InlineData(-0.39, 10, false)]
    public void The_likelihood_may_be_lower_by_the_margin_and_by_its_noise_up_to_a_limit(
        double gain, double standardError, bool promoted)
    {
        var current = new CurrentVersion(1, new RecordedSkill(0.05, 0.5, Cuts), Predictions(20, 0.05));
        var candidate = Version(Predictions(50, 0.05)) with { GainOverCurrent = new(gain, standardError) };
        Assert.Equal(promoted, DefaultGate.Decide(candidate, current).Promote);
    }

    [Fact]
    public async Task A_fleet_that_really_lives_longer_is_promoted()
    {
        var later = SmallFleet.Simulate(100, seed: 1);
        var decision = await Decide(
            SmallFleet.Simulate(100), later.With(later.Assets.Select(asset => asset with { Life = 1.2 * asset.Life })));
        Assert.True(decision.Promote, decision.Reason);
    }

    [Fact]
    public async Task Models_that_cannot_be_compared_leave_the_current_one_in_place()
    {
        var fleet = SmallFleet.Simulate(60);
        var otherSize = await Decide(new HeatSimulation(Assets: 50, Size: 7).Split().Train, fleet);
        var otherCuts = await Decide(fleet, fleet, SmallFleet.Options with { ScoreAt = [1] });

        Assert.Equal((false, false), (otherSize.Promote, otherCuts.Promote));
        Assert.Contains("cannot be compared", otherSize.Reason);
        Assert.Contains("--score-at", otherCuts.Reason);
    }

    [Theory]
    [InlineData(10, 0.0549, true)]
    [InlineData(10, 0.0551, false)]
    [InlineData(9, 0.0599, true)]
    [InlineData(9, 0.0601, false)]
    public void The_margin_is_a_tenth_on_unseen_assets_and_a_fifth_when_they_are_too_few(
        int unseen, double error, bool promoted)
    {
        var current = new CurrentVersion(1, new RecordedSkill(0.05, 0.5, Cuts), Predictions(unseen, 0.05));
        Assert.Equal(promoted, DefaultGate.Decide(Version(Predictions(50, error)), current).Promote);
    }

    [Fact]
    public void One_wild_prediction_cannot_hide_in_the_noise_that_it_makes()
    {
        var current = new CurrentVersion(1, new RecordedSkill(0.05, 0.5, Cuts), Predictions(20, 0.05));
        var decision =
            DefaultGate.Decide(Version([.. Predictions(1, 0.5), .. Predictions(1000, 0.05).Skip(1)]), current);
        Assert.False(decision.Promote, decision.Reason);
    }

    [Fact]
    public void A_running_asset_counts_only_once_it_outlives_its_prediction()
    {
        var failed = Predictions(1, 0.1)[0];
        Assert.Equal(0.1, HeldOutError.Of([failed, failed with { Failed = false, Predicted = 300 }]), 1e-12);
        Assert.Equal(0.3, HeldOutError.Of([failed, failed with { Failed = false, Predicted = 80 }]), 1e-12);
    }

    private static NewVersion Version(ScoredPrediction[] outOfFold) =>
        new(outOfFold, new RecordedSkill(HeldOutError.Of(outOfFold), HeldOutError.OfAgeAlone(outOfFold), Cuts));

    private static ScoredPrediction[] Predictions(int assets, double error) =>
        [.. Enumerable.Range(1, assets).Select(number =>
            new ScoredPrediction
            {
                Asset = $"{number}",
                Frame = 1,
                Age = 1,
                Life = 100,
                Failed = true,
                Predicted = 100 * (1 + error),
                Lower = 1,
                Upper = 200,
                Probability = 0.5,
                LogLikelihood = 0,
                AgeOnly = 150,
                Flags = Warnings.None,
            })];

    private async Task<PromotionDecision> Decide(
        Dataset before, Dataset after, SweepOptions? newOptions = null, SweepOptions? oldOptions = null)
    {
        var cancellation = TestContext.Current.CancellationToken;
        var registry = new ModelRegistry(Directory.CreateDirectory(_folder[Path.GetRandomFileName()]).FullName);
        using var editor = await registry.EditAsync(cancellation);
        Store(before, oldOptions ?? SmallFleet.Options);
        var second = Store(after, newOptions ?? SmallFleet.Options);
        return new PromotionDecision(second.Promoted, second.Reason);

        RegistryVersion Store(Dataset dataset, SweepOptions options) =>
            new CandidateVersion(LocalSweep.Run(dataset, options, cancellation), dataset, new() { Sweep = options })
                .Store(registry, editor, report: "");
    }
}
