using CsCheck;
using GridCV.Engine.Data;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;

namespace GridCV.Engine.Tests;

public sealed class RefusalTests
{
    private static readonly Dataset Fleet = Fleets.Noisy(seed: 1, Gaps.Frames);

    [Fact]
    public void Fleets_that_cannot_teach_a_life_distribution_are_refused()
    {
        static string Refusal(Func<Asset, Asset> change) =>
            Assert.Throws<InputException>(
                () => JobPlan.Create(Fleet.With(Fleet.Assets.Select(change)), new Job(Fleets.SmallGrid))).Message;

        Assert.Contains("All assets are censored", Refusal(asset => asset with { Failed = false }));
        Assert.Contains("Only one asset", Refusal(asset => asset with { Failed = asset.Name == "1" }));
        Assert.Contains(
            "at least 3 failed assets", Refusal(asset => asset with { Failed = asset.Name is "1" or "2" or "3" }));
        Assert.Contains("identical", Refusal(asset => asset with { Life = 50 }));
        Assert.Contains(
            "Asset 4 has a life of 0", Refusal(asset => asset.Name == "4" ? asset with { Life = 0 } : asset));
        Assert.Contains(
            "Asset 4 has no life", Refusal(asset => asset.Name == "4" ? asset with { Life = null } : asset));
        Assert.Contains(
            "Asset 4 has no frames", Refusal(asset => asset.Name == "4" ? asset.WithFrames(default, default) : asset));
        Assert.Contains("at least two groups", Refusal(asset => asset with { Group = "one site" }));
        Assert.Contains("different units", Refusal(asset => asset with { Life = asset.Life / 1000 }));
    }

    [Fact]
    public void Impossible_options_are_listed_together()
    {
        static string Refusal(SweepOptions options) =>
            Assert.Throws<InputException>(() => JobPlan.Create(Fleet, new Job(options))).Message;

        Assert.Matches(
            "(?s)--p2.*--alphas.*--degree",
            Refusal(new() { P2 = [0], Alphas = [double.NaN], Fit = new() { Degree = 0 } }));
        Assert.Contains("Lower --p1", Refusal(new() { P1 = [5] }));
        Assert.Contains("the limit is", Refusal(new() { AlphaSteps = 100_000, Repeats = 1000 }));
    }

    [Fact]
    public void A_fleet_of_fewer_assets_than_folds_gets_fewer_folds_and_a_note()
    {
        var few = WearingFleet.Of(8, seed: 1);
        var options = WearingFleet.Grid with { Folds = 10, Heads = [HeadKind.Landmark] };
        var sweep = Fleets.Sweep(few, options);
        var study = LocalSweep.Run(few, new Job(options, OuterFolds: 9), 1, Fleets.Token).Study!;

        Assert.Equal((8, 8), (sweep.Options.Folds, sweep.Best.FoldScores.Count));
        Assert.Contains(sweep.Notices, notice => notice.StartsWith("Used 8 folds, not 10", StringComparison.Ordinal));
        Assert.Equal(Fleets.Sweep(few, options with { Folds = 8 }).Best.Score, sweep.Best.Score);
        Assert.Equal((8, 7), (study.OuterFolds, study.Options.Folds));
        Assert.Contains(study.Notices, notice => notice.Contains("8 outer folds, not 9"));
    }

    [Fact]
    public void Ranks_that_the_data_cannot_bear_are_left_out_with_a_notice()
    {
        var plan = JobPlan.Create(Fleet, new Job(new SweepOptions { P1 = [1, 4, 5], Folds = 3 }));
        Assert.Equal(12, plan.Cells.Max(cell => cell.Candidate.Ranks.Features));
        Assert.Matches("--p1 above 4.*more than 12 features", string.Join(' ', plan.Notices));
    }

    [Theory]
    [InlineData(1, 0, "--frame-interval 10.")]
    [InlineData(600, 0.5, "--frame-interval 10.")]
    [InlineData(10, 0, null)]
    [InlineData(10, 0.9, null)]
    public void Lives_and_frames_in_different_units_are_noticed(double interval, double missing, string? advice)
    {
        var fleet = new Dataset(5, 5, new HeatSimulation(Assets: 100, Missing: missing, Size: 21).Generate().Select(
            asset => asset.WithFrames(asset.FrameNumbers, new double[asset.FrameCount * 25])))
        {
            FrameInterval = interval,
        };
        var notice = FleetChecks.Notices(fleet, new FitOptions().Rules).Select(OptionKey.Spell).SingleOrDefault();
        Assert.True(advice is null ? notice is null : notice?.EndsWith(advice, StringComparison.Ordinal), notice);
    }

    [Fact]
    public void Any_small_fleet_is_refused_with_a_reason_or_predicts_finite_lives() =>
        Gen.Select(Gen.Int[0, 100_000], Gen.Int[4, 30], Gen.Enum<Gaps>(), Gen.Enum<LifeLaw>(), Gen.Enum<Protocol>())
            .Sample(
                (seed, assets, gaps, law, protocol) =>
                {
                    var random = new Random(seed);
                    var unit = random.GetItems([0, 1e-9, 1, 1e9], 1)[0];
                    var offset = random.GetItems([0, 0, 1e6], 1)[0];
                    var fleet = Fleets.Noisy(
                        seed, gaps, assets, random.Next(1, 4), random.Next(1, 4), random.Next(1, 9),
                        random.Next(3) * 0.35)
                        .Map((_, _, _, value) => (value * unit) + offset);
                    var options = Fleets.SmallGrid with
                    {
                        P2 = [1],
                        Distributions = [law],
                        Fit = new()
                        {
                            Protocol = protocol,
                            Degree = random.Next(1, 3),
                            Relative = random.Next(2) == 0,
                            MaxIterations = 10,
                        },
                    };
                    SweepResult result;
                    try
                    {
                        result = JobOutcome.FromBytes(LocalSweep.Run(fleet, new Job(options), 1).ToBytes()).Sweep!;
                    }
                    catch (Exception refusal)
                        when (refusal is InputException
                            || (refusal is FitException && refusal.Message.Contains("did not converge")))
                    {
                        return;
                    }

                    Assert.All(result.Candidates, score => Assert.Matches("^$|did not converge", score.Failure ?? ""));
                    Assert.All(
                        result.Model.History(fleet).SelectMany(history => history),
                        p => Assert.InRange(p.Quantile(0.05), p.Age, 1e30));
                },
                seed: "0000000000aa", iter: 150, threads: 1);
}
