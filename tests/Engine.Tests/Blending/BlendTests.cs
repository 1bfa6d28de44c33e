using GridCV.Engine.Blending;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Tests;

public sealed class BlendTests
{
    private static readonly Dataset Training = WearingFleet.Of(60, seed: 1);
    private static readonly Dataset Service = WearingFleet.Of(200, seed: 2);
    private static readonly Lazy<SweepResult> Swept = new(() => Fleets.Sweep(Training, WearingFleet.Grid));

    private static Model Model => Swept.Value.Model;

    [Fact]
    public void The_default_blend_has_every_head_and_the_age_and_its_intervals_cover()
    {
        Assert.Equal(
            [HeadKind.Landmark, HeadKind.Network, HeadKind.Forest, HeadKind.Age],
            Model.Blend.Select(member => member.Head).Distinct());
        Assert.Equal(1, Model.Blend.Sum(member => member.Weight), 1e-9);
        Assert.Equal(1, Model.Blend.Sum(member => member.NearTermWeight!.Value), 1e-9);
        Assert.Equal(Swept.Value.Best.Candidate, Model.Blend[0].Candidate);
        Assert.All(Model.Blend.SkipLast(1), member => Assert.True(member.Score < Model.Blend[^1].Score));
        Assert.InRange(Model.Coverage(Service.At(25)), 0.85, 0.97);
    }

    [Fact]
    public void A_saved_blend_predicts_the_same_bits()
    {
        using var file = new MemoryStream();
        Model.Save(file);
        file.Position = 0;
        var fleet = Service.With(Service.Assets.Take(20)).At(25)
            .Map((asset, _, channel, value) => asset.Name == "3" && channel == 0 ? double.NaN : value);

        Assert.Equal(Model.Predict(fleet).Select(Summary), Model.Load(file).Predict(fleet).Select(Summary));
    }

    [Fact]
    public void Later_frames_cannot_change_a_forecast()
    {
        var fleet = Service.With(Service.Assets.Where(asset => asset.LastFrame > 35).Take(5));
        var changed = fleet.Map((_, frame, channel, value) => frame > 20 ? (channel == 0 ? 0 : value + 3) : value);
        var histories = Model.History(changed);

        foreach (var frame in new[] { 1, 7, 20, 21, 23, 30 })
        {
            var cut = Model.Predict((frame <= 20 ? fleet : changed).At(frame));
            Fleets.AssertClose(cut.Select(p => p.Life), histories.Select(history => history[frame - 1].Life), 1e-5);
            Assert.Equal(cut.Select(p => p.Flags), histories.Select(history => history[frame - 1].Flags));
        }
    }

    [Fact]
    public void A_held_out_asset_changes_nothing_in_its_folds_heads()
    {
        var job = new Job(WearingFleet.Grid);
        var split = new Split(Split.None, 0);
        var (training, heldOut) = new Folds(Training, job.Options, 0).Divide(split);
        float[] ForecastsOfOthers(Asset? changed, HeadChoice head)
        {
            var data = Training.Map((asset, _, _, value) => asset == changed ? 1.1 * value : value);
            data = data.With(data.Assets.Select(a => a.Name == changed?.Name ? a with { Life = a.Life + 0.01 } : a));
            using var runner = new CellRunner(data, job, new WorkCache());
            var candidate = new Candidate(0.5, new Ranks(2, 1, 2), LifeLaw.Lognormal);
            var cell = new Cell(split, Method.Supervised, candidate) { Head = head, KeepsForecasts = true };
            return runner.Run(cell, Fleets.Token).Forecasts[..(TabulatedCurve.Levels * 20)];
        }

        var tuned = SearchSpace.Of(job.Options).Select(space => space.Sample(factors: 1).First().Head);
        foreach (var head in tuned.Append(HeadChoice.Landmark).Append(HeadChoice.Age))
        {
            var before = ForecastsOfOthers(null, head);
            Assert.Equal(before, ForecastsOfOthers(heldOut[^1], head));
            Assert.NotEqual(before, ForecastsOfOthers(training[0], head));
        }
    }

    [Fact]
    public void A_folds_own_results_play_no_part_in_its_weights()
    {
        var job = new Job(WearingFleet.Grid with { Heads = [HeadKind.Landmark] });
        using var runner = new CellRunner(Training, job, new WorkCache());
        BlendRule RuleOfFirstFold(int? spoiledFold)
        {
            var search = JobSetup.Of(Training, job).Searches[0];
            foreach (var round in search.Run())
            {
                foreach (var (index, cell) in round.Index())
                {
                    var isSpoiled = cell.KeepsForecasts && cell.Split.Fold == spoiledFold;
                    round.Record(
                        index, runner.Run(isSpoiled ? cell with { Head = HeadChoice.Age } : cell, Fleets.Token));
                }
            }

            return search.Heads!.Members.OutOfFold()[0]().Rule;
        }

        Assert.Equivalent(RuleOfFirstFold(null), RuleOfFirstFold(0), strict: true);
        Assert.NotEqual(RuleOfFirstFold(null).Weights, RuleOfFirstFold(1).Weights);
    }

    [Fact]
    public void With_sensors_of_pure_noise_the_blend_is_as_good_as_the_age_alone()
    {
        var random = new Random(3);
        var noise = WearingFleet.Of(150, seed: 3).Map((_, _, _, _) => random.Normal());
        var result = Fleets.Sweep(noise, WearingFleet.Grid);
        var risks = result.Model.ScoreRisks(Service.At(20).Map((_, _, _, _) => random.Normal()), Cuts.Whole);
        double Error(Func<RiskForecast, LifeCurve> curve) =>
            risks.Average(r => Math.Abs(curve(r).Quantile(0.5) - r.Life));
        double Loss(Func<RiskForecast, LifeCurve> curve) =>
            -result.Risks!.Average(r => curve(r).LogLikelihood(r.Life, true));

        Assert.InRange(Error(risk => risk.Curve) / Error(risk => risk.AgeOnly), 0.97, 1.03);
        Assert.InRange(Loss(risk => risk.Curve) - Loss(risk => risk.AgeOnly), -0.02, 0.06);
    }

    [Fact]
    public void A_study_chooses_the_blend_inside_each_outer_fold_and_finds_no_skill_in_shuffled_lives()
    {
        // Streams of one length say nothing of lives that are dealt to them at random.
        var random = new Random(5);
        var cut = Training.At(20);
        var shuffled = cut.With(cut.Assets.Select(asset => asset with { Life = 21 + (40 * random.NextDouble()) }));
        var job = new Job(WearingFleet.Grid with { Heads = [HeadKind.Landmark, HeadKind.Forest] }, OuterFolds: 2);
        double Gain(Dataset fleet) => LocalSweep.Run(fleet, job, 1, Fleets.Token).Study!.Methods[0].Risks!
            .Average(risk => risk.Curve.LogLikelihood(risk.Life, true) - risk.AgeOnly.LogLikelihood(risk.Life, true));

        Assert.InRange(Gain(cut), 0.3, 3);
        Assert.InRange(Gain(shuffled), -0.3, 0.05);
    }

    [Fact]
    public void One_landmark_member_is_the_grids_winner_by_itself()
    {
        var result = Fleets.Sweep(Training, WearingFleet.Grid with { Heads = [HeadKind.Landmark], Blend = 1 });
        var alone = Model.Fit(Training, result.Best.Candidate, cancellationToken: Fleets.Token);

        Assert.Equal(HeadKind.Landmark, Assert.Single(result.Blend).Head);
        Assert.Equal(
            alone.Predict(Service.At(25)).Select(Summary), result.Model.Predict(Service.At(25)).Select(Summary));
    }

    [Fact]
    public void Heads_that_cannot_be_fitted_are_left_out_with_a_note()
    {
        var few = Training.With(Training.Assets.Take(12).Select((asset, i) => asset with { Failed = i < 6 }));
        var result = Fleets.Sweep(few, WearingFleet.Grid with { Heads = [HeadKind.Forest] });

        Assert.Contains(result.Notices, notice => notice.Contains("Left out the network and the forest, because"));
        Assert.Equal([HeadKind.Landmark, HeadKind.Age], result.Blend.Select(member => member.Head).Distinct());
    }

    [Fact]
    public void An_attribute_reaches_the_heads_and_an_unseen_category_gets_a_note()
    {
        var random = new Random(4);
        static Asset Sited(Asset asset, string site) =>
            asset with { Attributes = new Dictionary<string, AttributeValue> { ["site"] = AttributeValue.Of(site) } };
        var noise = Training.Map((_, _, _, _) => random.Normal());
        var sited = noise.With(noise.Assets.Select(asset => Sited(asset, asset.Life > 40 ? "inland" : "coast")));
        var model = Fleets.Sweep(sited, WearingFleet.Grid with { Heads = [HeadKind.Network] }).Model;
        var young = noise.Assets[0].FirstFrames(15);
        string[] sites = ["coast", "desert", "inland"];
        var service = noise.With(sites.Select(site => Sited(young with { Name = site }, site)));
        double[] lives = [.. model.Predict(service).Select(prediction => prediction.Life)];

        Assert.True(lives[0] < 38 && lives[2] > 42, string.Join(' ', lives));
        Assert.Equal(lives.Order(), lives);
        Assert.Contains("site desert", Assert.Single(model.Notices(service)));
    }

    [Theory]
    [InlineData("one sensor dead")]
    [InlineData("two sensors dead")]
    [InlineData("every fifth row")]
    [InlineData("the last rows only")]
    public void A_stream_with_much_missing_is_flagged_and_its_interval_still_covers(string missing)
    {
        var fleet = Service.At(30);
        fleet = missing switch
        {
            "one sensor dead" => fleet.Map((_, _, channel, value) => channel == 0 ? double.NaN : value),
            "two sensors dead" => fleet.Map((_, _, channel, value) => channel != 1 ? double.NaN : value),
            "every fifth row" => fleet.Only(frame => frame % 5 == 0),
            _ => fleet.Only(frame => frame > 24),
        };

        Assert.All(Model.Predict(fleet), prediction => Assert.True(prediction.Flags.HasFlag(Warnings.Partial)));
        Assert.InRange(Model.Coverage(fleet), 0.85, 1);
        Assert.All(Model.Predict(fleet), prediction => Assert.InRange(prediction.Quantile(0.95), 30, 150));
    }

    [Fact]
    public void A_silent_asset_is_forecast_from_its_age_and_stops_nothing()
    {
        var fleet = Service.With(Service.Assets.Take(2)).At(10)
            .Map((asset, _, _, value) => asset.Name == "1" ? double.NaN : value);
        var predictions = Model.Predict(fleet);

        Assert.Equal([Warnings.Silent, Warnings.None], predictions.Select(prediction => prediction.Flags));
        Assert.InRange(predictions[0].Life, 36, 44);
    }

    private static (double, double, double, Warnings) Summary(Prediction prediction) =>
        (prediction.Life, prediction.Quantile(0.05), prediction.Scale, prediction.Flags);
}
