using GridCV.Engine.Blending;
using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Models;
using GridCV.Engine.Selection;
using GridCV.Engine.Simulation;

namespace GridCV.Engine.Tests;

public sealed class CellTests
{
    private static readonly Cell First =
        new(new Split(Split.None, 0), Method.Supervised, new Candidate(0.01, new Ranks(2, 1, 2), LifeLaw.Lognormal));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Changing_a_held_out_asset_changes_nothing_in_its_folds_fit(bool table)
    {
        // The table is scaled and screened, and the images are compressed: all of that is learned in the fold too.
        var fleet = table
            ? Fleets.Noisy(seed: 1, Gaps.Frames, 30, 6, 1).AsTable("a", "b", "c", "d", "e", "f")
            : new HeatSimulation(Assets: 40, Size: 40).Split().Train;
        var job = new Job(Fleets.SmallGrid);
        var (training, heldOut) = new Folds(fleet, job.Options, job.OuterFolds).Divide(First.Split);
        double[] Fit(Asset? changed)
        {
            var data =
                fleet.Map((asset, _, entry, value) => asset != changed ? value : entry == 1 ? double.NaN : 3 * value);
            data = data.With(
                data.Assets.Select(asset => asset.Name == changed?.Name ? asset with { Life = 1000 } : asset));
            var fold = new PreparedFold(data, job, FoldKey.Of(First), BuildContext.Plain).Training;
            var basis =
                ModelTrainer.Fit(data.With(fold.Assets), fold, First.Candidate, job.Options.Fit, Fleets.Token).Basis;
            return [.. basis.Rows.Values, .. basis.Columns.Values, .. basis.Time.Values];
        }

        Assert.Equal(Fit(null), Fit(heldOut[0]));
        Assert.NotEqual(Fit(null), Fit(training[0]));
    }

    [Theory]
    [InlineData(Protocol.Live, Gaps.Frames)]
    [InlineData(Protocol.Paper, Gaps.Both)]
    public void Results_are_the_same_bits_whatever_the_threads_the_cache_and_the_order(Protocol protocol, Gaps gaps)
    {
        var fleet = Fleets.Noisy(seed: 1, gaps, assets: 40);
        var grid = Fleets.SmallGrid with
        {
            RefineRounds = 1,
            Distributions = [LifeLaw.Weibull, LifeLaw.Normal],
            Heads = null,
        };
        var job = new Job(grid with { Fit = new() { Protocol = protocol } });
        var plan = JobPlan.Create(fleet, job);
        using var runner = new CellRunner(fleet, job, new WorkCache(maxBytes: 0));
        do
        {
            int[] order = [.. Enumerable.Range(0, plan.Cells.Count)];
            new Random(0).Shuffle(order);
            foreach (var index in order)
            {
                Assert.True(
                    plan.Record(index, CellResult.FromBytes(runner.Run(plan.Cells[index], Fleets.Token).ToBytes())));
                Assert.False(plan.Record(index, CellResult.Failed("late")));
                plan.BestSoFar();
            }
        }
        while (plan.Advance());

        Assert.Equal(
            LocalSweep.Run(fleet, job, threads: 3, Fleets.Token).ToBytes(),
            plan.Finish(runner, Fleets.Token).ToBytes());
    }

    [Theory]
    [InlineData(Protocol.Live)]
    [InlineData(Protocol.Paper)]
    public void A_cell_predicts_as_a_saved_model_of_its_training_assets_does(Protocol protocol)
    {
        var fleet = Fleets.Noisy(seed: 2, Gaps.Both, assets: 45, censored: 0.2);
        var job =
            new Job(
                Fleets.SmallGrid with
                {
                    ScoreAt = [1],
                    Fit = new() { Protocol = protocol, Degree = 2, Relative = true },
                });
        var (training, heldOut) = new Folds(fleet, job.Options, job.OuterFolds).Divide(First.Split);
        using var file = new MemoryStream();
        Model.Fit(fleet.With(training), First.Candidate, job.Options.Fit, Fleets.Token).Save(file);
        file.Position = 0;
        using var runner = new CellRunner(fleet, job, new WorkCache());

        var saved = Model.Load(file).Score(fleet.With(heldOut), [1]);
        IEnumerable<double> FromMember()
        {
            HeldOutCut[] cuts = [.. new HeldOutCuts(fleet, job.Options).Of(heldOut)];
            var result = runner.Run(First with { KeepsForecasts = true }, Fleets.Token);
            return cuts.Select((cut, i) => new PackedForecasts(result.Forecasts).At(i, cut.Age))
                .Where((_, i) => !cuts[i].IsRisk)
                .Select(forecast =>
                    BlendRule.Single.Apply([forecast], training.Where(a => a.Failed).Max(a => a.Life!.Value)))
                .SelectMany(forecast => new[] { forecast.Curve.Quantile(0.5), forecast.Curve.Quantile(0.95) });
        }

        Fleets.AssertClose(
            saved.SelectMany(p => new[] { p.Predicted, p.Upper }),
            protocol == Protocol.Live
                ? FromMember()
                : runner.Targets[0].Predictions(First, Fleets.Token).SelectMany(p => new[] { p.Predicted, p.Upper }),
            1e-6);
    }

    [Fact]
    public void A_key_survives_a_wider_grid_and_no_other_change()
    {
        var fleet = Fleets.Noisy(seed: 1, Gaps.None);
        var grid = Fleets.SmallGrid;
        Guid Key(SweepOptions options, Dataset? data = null, Cell? cell = null) =>
            new CellKeys(data ?? fleet, new Job(options)).KeyOf(cell ?? First);

        Assert.Equal(
            Key(grid),
            Key(grid with
            {
                P1 = [1, 2, 3],
                AlphaSteps = 7,
                Repeats = 2,
                RefineRounds = 5,
                Race = true,
                Rule = SelectionRule.OneSe,
                Views = [View.Sorted],
                KeepChannels = true,
                Tune = [new("network", "noise", [0.2])],
            }));
        Assert.Distinct([
            Key(grid), Key(grid with { Folds = 4 }), Key(grid with { ScoreAt = [0.5] }),
            Key(grid with { Metric = Metric.Rmse }),
            Key(grid with { Fit = new() { Seed = 1 } }), Key(grid with { Fit = new() { Exact = true } }),
            Key(grid, cell: First with { KeepsForecasts = true }),
            Key(grid, cell: First with { Head = new("forest", "leafRows=2") }),
            Key(grid, cell: First with { Head = new("forest", "leafRows=20") }),
            Key(grid, cell: First with { Candidate = First.Candidate with { View = View.Sorted } }),
            Key(grid, cell: First.Family), Key(grid, cell: First with { Method = Method.Mpca }),
            Key(grid, fleet.Map((asset, frame, entry, value) =>
                (asset.Name, frame, entry) == ("3", 2, 1) ? Math.BitIncrement(value) : value)),
            Key(grid, fleet.With(fleet.Assets.Select(asset => asset with { Failed = asset.Name != "3" })))]);
    }

    [Fact]
    public void A_programming_error_is_thrown_and_does_not_become_the_cells_result()
    {
        using var runner = new CellRunner(Fleets.Noisy(seed: 1, Gaps.None), new Job(Fleets.SmallGrid), new WorkCache());
        var impossible = First with { Candidate = First.Candidate with { Ranks = new Ranks(-1, 1, 1) } };

        Assert.IsNotType<FitException>(Assert.ThrowsAny<Exception>(() => runner.Run(impossible, Fleets.Token)));
    }

    [Fact]
    public void A_failing_cell_is_recorded_and_the_sweep_goes_on()
    {
        // Only one asset reaches frame 3, so a time rank of 3 fails in the fold that holds it out.
        var full = Fleets.Noisy(seed: 1, Gaps.None, assets: 30, frames: 3);
        var fleet = full.With(full.Assets.Select((asset, i) => asset.FirstFrames(i == 0 ? 3 : 2)));
        var result = Fleets.Sweep(fleet, Fleets.SmallGrid with { P3 = [1, 3] });

        Assert.Equal((1, 12), (result.Best.Candidate.Ranks.P3, result.Cells.Failed));
        Assert.All(
            result.Candidates.Where(score => score.Candidate.Ranks.P3 == 3),
            score => Assert.Contains("exceed", score.Failure));
        Assert.Matches("All 12 candidates failed.*exceed",
            Assert.Throws<FitException>(() => Fleets.Sweep(fleet, Fleets.SmallGrid with { P3 = [3] })).Message);
    }
}
