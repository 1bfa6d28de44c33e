using GridCV.Engine.Cells;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Tests;

public sealed class RefinementTests
{
    private static readonly SweepOptions Options = new() { AlphaSteps = 4, RefineRounds = 2 };

    [Fact]
    public void A_winner_at_zero_splits_the_interval_next_to_it_until_the_rounds_run_out() => Assert.Equal(
        [[0, 0.25, 0.5, 0.75, 1], [0.0625, 0.125, 0.1875], [0.015625, 0.03125, 0.046875]],
        Alphas(Run(c => 1 + c.Alpha)));

    [Fact]
    public void A_winner_at_one_splits_the_interval_next_to_it() =>
        Assert.Equal([[0.8125, 0.875, 0.9375], [0.953125, 0.96875, 0.984375]], Alphas(Run(c => 2 - c.Alpha))[1..]);

    [Theory]
    [InlineData(Protocol.Live, false, 1)]
    [InlineData(Protocol.Live, true, 1)]
    [InlineData(Protocol.Paper, false, 3)]
    public void Only_the_paper_refines_beside_a_winner_that_merely_ties(Protocol protocol, bool race, int rounds)
    {
        var search = Run(c => 1 - (1e-4 * c.Alpha), Options with { Race = race, Fit = new() { Protocol = protocol } });
        Assert.Equal((1, rounds), (search.Winner!.Candidate.Alpha, search.Rounds.Count));
    }

    [Fact]
    public void A_winner_in_the_interior_ends_the_search()
    {
        Assert.Equal([0.5], Run(c => 1 + Math.Abs(c.Alpha - 0.5)).Rounds.Select(round => round.Best.Candidate.Alpha));
        Assert.Equal(
            [0, 0.0625], Run(c => 1 + Math.Abs(c.Alpha - 0.06)).Rounds.Select(round => round.Best.Candidate.Alpha));
    }

    [Fact]
    public void No_round_follows_when_none_is_allowed_or_there_is_no_interval_to_split()
    {
        Assert.Single(Run(c => 1 + c.Alpha, Options with { RefineRounds = 0 }).Rounds);
        Assert.Single(Run(c => 1 + c.Alpha, Options with { Alphas = [0] }).Rounds);
        Assert.Single(Run(c => 1 + c.Alpha, Options with { AlphaSteps = 1 }).Rounds);
    }

    [Fact]
    public void Refined_alphas_are_round_decimals() =>
        Assert.Equal(
            [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09],
            Selector.NextAlphas(0, Selector.FirstAlphas(new SweepOptions()), 10));

    [Fact]
    public void A_tie_goes_to_fewer_features_then_the_larger_alpha_then_the_lower_ranks()
    {
        Assert.Equal(
            new Candidate(1, new Ranks(1, 1, 2), default),
            Run(c => 1 + (5e-4 * c.Alpha) - (1e-4 * c.Ranks.Features)).Winner!.Candidate);
        Assert.Equal(new Ranks(2, 2, 1), Run(c => 1 - (1e-3 * c.Ranks.Features)).Winner!.Candidate.Ranks);
    }

    [Fact]
    public void One_se_takes_the_simplest_candidate_within_a_standard_error()
    {
        // The folds score 0.1 apart, which makes a standard error of 0.058.
        Ranks Winner(double gain) =>
            Run(c => 1 - (gain * c.Ranks.Features), Options with { Rule = SelectionRule.OneSe }, foldStep: 0.1)
                .Winner!.Candidate.Ranks;
        Assert.Equal((new Ranks(1, 1, 2), new Ranks(2, 2, 1)), (Winner(0.025), Winner(0.035)));
    }

    [Fact]
    public void A_candidate_with_a_failed_fold_cannot_win()
    {
        var search = Run(c => c.Alpha == 0.5 ? double.NaN : 1 + Math.Abs(c.Alpha - 0.45));
        Assert.Equal(0.25, search.Winner!.Candidate.Alpha);
        Assert.All(
            search.Candidates.Where(score => score.Candidate.Alpha == 0.5),
            score => Assert.Equal((null, "Fold 2: broken"), (score.Score, score.Failure)));
    }

    private static double[][] Alphas(GridSearch search) =>
        [.. search.Rounds.Select(round => round.Alphas.ToArray())];

    /// <summary>
    /// Runs a search on made-up scores, which arrive shuffled. A score of NaN is a perfect candidate whose second fold
    /// fails.
    /// </summary>
    private static GridSearch Run(Func<Candidate, double> score, SweepOptions? options = null, double foldStep = 0)
    {
        Ranks[] grid = [new(2, 2, 1), new(2, 1, 1), new(1, 1, 2)];
        var search = new GridSearch(
            Method.Supervised, Enumerable.Range(0, 3).Select(fold => new Split(Split.None, fold)),
            [new(View.Plain, grid)], options ?? Options, Metric.Mean);
        foreach (var round in search.Run())
        {
            int[] order = [.. Enumerable.Range(0, round.Count)];
            new Random(0).Shuffle(order);
            foreach (var index in order)
            {
                var (split, _, candidate) = round[index];
                var value = score(candidate) + (foldStep * split.Fold);
                round.Record(index, double.IsNaN(value) && split.Fold == 1
                    ? CellResult.Failed("broken")
                    : new CellResult(double.IsNaN(value) ? 0 : value, 1, [], 1, default));
            }
        }

        return search;
    }
}
