using GridCV.Engine.Assessing;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;
using GridCV.Engine.Selection;
using GridCV.Engine.Simulation;

namespace GridCV.Engine.Tests;

public sealed class LiveTests
{
    private static readonly (Dataset Train, Dataset Test) Heat = new HeatSimulation(Assets: 120, Missing: 0.2).Split();
    private static readonly Model HeatModel =
        Model.Fit(Heat.Train, new Candidate(0.5, new Ranks(2, 2, 2), LifeLaw.Lognormal));

    [Theory]
    [InlineData(Gaps.Frames, false)]
    [InlineData(Gaps.Both, true)]
    public void Frames_after_the_cut_cannot_change_a_prediction(Gaps gaps, bool relative)
    {
        var model = Fleets.Fit(
            Fleets.Noisy(seed: 1, gaps, assets: 40, frames: 12),
            new Ranks(2, 2, 2),
            new FitOptions { Relative = relative });

        // Frame 5 is a glitch or the start of a lasting jump, depending on what follows it.
        var streams = Fleets.Noisy(seed: 2, gaps == Gaps.Both ? Gaps.Entries : Gaps.None, assets: 3, frames: 12);
        foreach (var jumpEnds in new[] { 5, 6, 12 })
        {
            var changed = streams.Map((_, frame, _, value) => frame >= 5 && frame <= jumpEnds ? value + 1e3 : value);
            var histories = model.History(changed);
            for (var count = 1; count <= 12; count++)
            {
                var cut = model.Predict(changed.With(changed.Assets.Select(asset => asset.FirstFrames(count))));
                Fleets.AssertClose(cut.Select(p => p.Life), histories.Select(history => history[count - 1].Life), 1e-5);
                Assert.Equal(cut.Select(p => p.Flags), histories.Select(history => history[count - 1].Flags));
            }
        }
    }

    [Fact]
    public void Frames_after_the_cut_cannot_change_a_cells_score()
    {
        var fleet = Fleets.Noisy(seed: 1, Gaps.None, assets: 40, frames: 10);
        var job = new Job(Fleets.SmallGrid with { ScoreAt = [0.3, 0.6] });
        var cell =
            new Cell(
                new Split(Split.None, 0), Method.Supervised, new Candidate(0.5, new Ranks(2, 2, 2), LifeLaw.Lognormal));
        var heldOut = new Folds(fleet, job.Options, job.OuterFolds).Divide(cell.Split).HeldOut;
        double Score(int changedFrom) => new CellRunner(
            fleet.Map((asset, frame, _, value) => heldOut.Contains(asset) && frame >= changedFrom ? value + 3 : value),
            job, new WorkCache(1 << 24))
            .Run(cell, Fleets.Token).Sum;

        Assert.Equal(Score(11), Score(7));
        Assert.NotEqual(Score(11), Score(6));
    }

    [Theory]
    [MemberData(nameof(Densities.LawsAndCensoring), MemberType = typeof(Densities))]
    public void Intervals_cover_their_share_of_new_assets(LifeLaw law, double censored)
    {
        var random = new Random(7);
        Dataset Draw(int assets, bool stopped) => Fleets.OneFrame(Enumerable.Range(0, assets).Select(_ =>
        {
            double[] x = [random.Normal(), random.Normal()];
            double Life(double shift) => Densities.IsLog(law) ? 100 * Math.Exp(shift) : 100 + (20 * shift);
            var life = Life((0.3 * x[0]) + (0.1 * Densities.Draw(law, random)));
            var stop = Life(0.4 * random.Normal());
            return stopped && stop < life ? (x, stop, false) : (x, life, true);
        }));

        var predictions =
            Fleets.Fit(Draw(600, censored > 0), new Ranks(2, 1, 1), law: law).Score(Draw(2000, false), [1]);

        Assert.InRange(Accuracy.Of(predictions).Coverage!.Value, 0.86, 0.94);
        Assert.InRange(predictions.Average(p => p.Probability), 0.46, 0.54);
        Assert.DoesNotContain(predictions, p => p.Flags.HasFlag(Warnings.Unconverged));
    }

    [Theory]
    [InlineData(LifeLaw.Normal)]
    [InlineData(LifeLaw.Sev)]
    public void A_curved_relation_between_wear_and_life_is_followed(LifeLaw law)
    {
        var random = new Random(3);
        Dataset Draw() => Fleets.OneFrame(Enumerable.Range(0, 200).Select(_ => (2 * random.NextDouble()) - 1).Select(
            wear => (new[] { wear }, 100 - (40 * wear) + (15 * wear * wear) + random.Normal(), true)));

        // The noise alone gives 1, and the best straight line 4.6.
        Assert.InRange(
            Accuracy.Of(Fleets.Fit(Draw(), new Ranks(1, 1, 1), law: law).Score(Draw(), [1])).Rmse!.Value, 0.8, 2);
    }

    [Fact]
    public void An_asset_older_than_all_in_training_is_flagged_and_still_has_life_ahead()
    {
        var asset = Heat.Test.Assets[0];
        var old = asset.WithFrames(
            asset.FrameNumbers.ToArray().Select(frame => frame == asset.LastFrame ? 5000 : frame).ToArray(),
            asset.Values);
        var prediction = HeatModel.Predict(Heat.Test.With([old]))[0];

        Assert.True(prediction.Flags.HasFlag(Warnings.Older));
        Assert.InRange(prediction.Quantile(0.01), 50_000, 1e6);
    }

    [Fact]
    public void An_unlike_asset_is_flagged_with_a_wider_interval_and_no_longer_a_life_than_was_seen()
    {
        var young = Heat.Test.With(Heat.Test.Assets.Select(asset => asset.FirstFrames(3)));
        var usual = HeatModel.Predict(young);
        var cold = HeatModel.Predict(young.Map((_, _, _, value) => value * 0.1));

        Assert.True(usual.Count(p => p.Flags != Warnings.None) <= 1);
        Assert.All(cold.Zip(usual), pair =>
        {
            Assert.True(pair.First.Flags.HasFlag(Warnings.Unlike));
            Assert.True(pair.First.Scale > 3 * pair.Second.Scale);
            Assert.True(Math.Exp(pair.First.Location) <= Heat.Train.Assets.Max(asset => asset.Life) + 1e-9);
        });
    }

    [Fact]
    public void One_odd_training_asset_does_not_hide_another_in_service()
    {
        var random = new Random(5);
        var fleet = Fleets.OneFrame(Enumerable.Range(0, 30).Select(i =>
        {
            var wear = i == 0 ? 40 : random.Normal();
            var heat = random.Normal();
            var gap = random.Normal();
            return (new[] { wear, heat, heat + (0.05 * gap) }, 1000 + (10 * (wear + gap)) + random.Normal(), true);
        }));

        // In training the last two sensors always agree. In the second asset they do not, though each reads a usual
        // value.
        var queries = Fleets.OneFrame([([0, 0.5, 0.5], 1, true), ([0, 0.5, -0.5], 1, true)]);
        var predictions = Fleets.Fit(fleet, new Ranks(3, 1, 1), law: LifeLaw.Normal).Predict(queries);
        Assert.Equal([Warnings.None, Warnings.Unlike], predictions.Select(p => p.Flags));
    }

    [Fact]
    public void The_age_alone_is_one_estimate_for_errors_and_risks_and_allows_for_late_entry()
    {
        // Lives are lognormal around 40, but four assets in five are first seen at frame 45, if they last so long.
        var random = new Random(1);
        var fleet = new Dataset(1, 1,
            from index in Enumerable.Range(0, 3000)
            let life = 40 * Math.Exp(0.3 * random.Normal())
            let first = index % 5 == 0 ? 1 : 45
            where life > first
            select new Asset($"{index}", new[] { first }, new[] { random.Normal() }) { Life = life });
        var model = Fleets.Fit(fleet, new Ranks(1, 1, 1));
        var young = fleet.With(fleet.Assets.Take(1));
        var ageOnly = model.Score(young, Cuts.Whole, 0.9)[0].AgeOnly;

        Assert.InRange(
            fleet.Assets.Select(asset => asset.Life!.Value).Order().ElementAt(fleet.Assets.Count / 2), 48, 55);
        Assert.InRange(ageOnly, 39, 41);
        Assert.Equal(ageOnly, model.ScoreRisks(young, Cuts.Whole)[0].AgeOnly.Quantile(0.5));
    }

    [Fact]
    public void Evaluation_breaks_the_error_down_by_the_fraction_of_life_seen()
    {
        var byFraction = Evaluation.ByFractionOfLife(HeatModel, Heat.Test, level: 0.9, cap: null);

        Assert.Contains(byFraction, row => row.Fraction == 0.3);
        Assert.All(
            byFraction.Where(row => row.Fraction is > 0.2 and < 0.8),
            row => Assert.True(row.Accuracy.MedianError < row.Accuracy.AgeOnlyMedianError / 10));
    }
}
