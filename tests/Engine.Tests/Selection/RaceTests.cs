using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Tests;

public sealed class RaceTests
{
    private static readonly Ranks[] Grid =
        [.. from p1 in Enumerable.Range(1, 6) from p3 in Enumerable.Range(1, 6) select new Ranks(p1, 1, p3)];

    [Theory]
    [InlineData(2, new[] { 2 })]
    [InlineData(3, new[] { 2, 3 })]
    [InlineData(5, new[] { 2, 3, 5 })]
    [InlineData(10, new[] { 2, 4, 6, 10 })]
    public void Legs_end_at_fifths_of_the_folds(int folds, int[] ends) => Assert.Equal(ends, Race.LegEnds(folds));

    [Theory]
    [InlineData(Metric.Mean)]
    [InlineData(Metric.Median)]
    public void A_race_finds_the_winner_with_under_half_of_the_cells_in_any_order(Metric metric)
    {
        var (full, allCells) = Run(Noisy, race: false, order: 0, metric);
        var (raced, cells) = Run(Noisy, race: true, order: 1, metric);

        Assert.Equivalent(full.Winner, raced.Winner, strict: true);
        Assert.InRange(cells, 1, allCells / 2);
        Assert.Equivalent(raced.Candidates, Run(Noisy, race: true, order: 2, metric).Search.Candidates, strict: true);
        Assert.All(raced.Candidates.Zip(full.Candidates), pair =>
        {
            var ran = pair.First.FoldScores.Count(score => score is not null);
            Assert.Equal(pair.Second.FoldScores.Take(ran), pair.First.FoldScores.Take(ran));
            Assert.Equal((ran < 10, ran < 10), (pair.First.Dropped, pair.First.Score is null));
        });
    }

    [Fact]
    public void Alphas_that_tie_with_a_larger_one_are_dropped_after_the_first_leg()
    {
        var search = Run((c, fold) => Noisy(c with { Alpha = 1 }, fold), race: true).Search;
        Assert.All(
            search.Candidates.Where(score => score.Candidate.Alpha < 1),
            score => Assert.Equal(2, score.FoldScores.Count(fold => fold is not null)));
    }

    [Fact]
    public void A_failure_is_not_reported_as_a_drop_and_unscored_folds_drop_nobody()
    {
        var search = Run((c, fold) => c.Alpha == 0 ? double.NaN : fold < 6 ? null : Noisy(c, fold), race: true).Search;
        Assert.All(search.Candidates, score => Assert.Equal(
            (false, score.Candidate.Alpha == 0), (score.Dropped, score.Failure is not null)));
    }

    [Fact]
    public void If_every_survivor_fails_later_the_dropped_candidates_run_after_all()
    {
        var worst = new Candidate(0, new Ranks(1, 1, 6), default);
        var search = Run((c, fold) => c == worst ? 100 : fold == 9 ? double.NaN : Noisy(c, fold), race: true).Search;
        Assert.Equal(worst, search.Winner!.Candidate);
    }

    [Theory]
    [InlineData(Protocol.Live)]
    [InlineData(Protocol.Paper)]
    public void A_raced_sweep_and_a_raced_study_run_to_their_end(Protocol protocol)
    {
        var fleet = Fleets.Noisy(seed: 1, Gaps.Frames, assets: 60);
        var options = Fleets.SmallGrid with
        {
            P1 = [1, 2, 3],
            P2 = [1, 2],
            Folds = 5,
            Heads = [HeadKind.Landmark],
            Fit = new() { Protocol = protocol },
        };
        var full = Fleets.Sweep(fleet, options);
        var raced = Fleets.Sweep(fleet, options with { Race = true });
        var study = LocalSweep.Run(fleet, new Job(options with { Race = true }, OuterFolds: 2), 1, Fleets.Token).Study!;

        Assert.Contains(raced.Candidates, candidate => candidate.Dropped);
        Assert.True(raced.Best.Score <= full.Best.Score + full.Best.StandardError);
        Assert.All(study.Methods, method => Assert.Null(method.Failure));
    }

    /// <summary>A bowl around alpha 0.5 and ranks (4,1,2), with an effect of the fold and a little noise.</summary>
    private static double? Noisy(Candidate c, int fold) =>
        1 + Math.Abs(c.Alpha - 0.5) + (0.1 * Math.Abs(c.Ranks.P1 - 4)) + (0.1 * Math.Abs(c.Ranks.P3 - 2)) + (0.2 * fold)
        + (0.05 * Math.Sin((1000 * c.Alpha) + (17 * c.Ranks.P1) + (5 * c.Ranks.P3 * fold)));

    /// <summary>Runs ten folds on made-up scores. NaN is a failed cell, and null one with no asset to score.</summary>
    private static (GridSearch Search, int Cells) Run(
        Func<Candidate, int, double?> score, bool race, int order = 0, Metric metric = Metric.Mean)
    {
        var splits = Enumerable.Range(0, 10).Select(fold => new Split(Split.None, fold));
        var options = new SweepOptions { AlphaSteps = 4, RefineRounds = 0, Race = race };
        var search = new GridSearch(Method.Supervised, splits, [new(View.Plain, Grid)], options, metric);
        var cells = 0;
        foreach (var round in search.Run())
        {
            int[] indexes = [.. Enumerable.Range(0, round.Count)];
            new Random(order).Shuffle(indexes);
            foreach (var index in indexes)
            {
                var cell = round[index];
                round.Record(index, score(cell.Candidate, cell.Split.Fold) switch
                {
                    null => new CellResult(0, 0, [], 1, default),
                    double.NaN => CellResult.Failed("broken"),
                    double value => new CellResult(value, 1, [(float)value], 1, default),
                });
                search.BestSoFar();
                cells++;
            }
        }

        return (search, cells);
    }
}
