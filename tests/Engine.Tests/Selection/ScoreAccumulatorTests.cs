using CsCheck;
using GridCV.Engine.Cells;
using GridCV.Engine.Numerics;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Tests;

public sealed class ScoreAccumulatorTests
{
    private static readonly Candidate Any = new(1, new Ranks(1, 1, 1), LifeLaw.Normal);

    [Fact]
    public void The_median_is_that_of_all_errors_sorted_in_whatever_order_the_folds_come() =>
        Gen.Int[0, 9].Select(error => error / 7f).Array[0, 6].Array[2, 5].Sample(
            folds =>
            {
                static double? Sorted(IEnumerable<float> errors) =>
                    errors.Any() ? Quantiles.OfSorted([.. errors.Order().Select(error => (double)error)], 0.5) : null;
                var accumulator = new ScoreAccumulator(folds.Length, Metric.Median);
                foreach (var (fold, errors) in folds.Index().Reverse())
                {
                    accumulator.Record(
                        fold, new CellResult(errors.Sum(), errors.Length, errors, 1, StopReason.Converged));
                }

                var score = accumulator.Score(Any, round: 1);
                Assert.Equal(Sorted(folds.SelectMany(errors => errors)), score.Score);
                Assert.Equal(folds.Select(Sorted), score.FoldScores);
            },
            seed: "0000000000A1",
            iter: 100,
            threads: 1);

    [Fact]
    public void The_lowest_failed_fold_is_the_reason_and_counts_only_once_it_is_reached()
    {
        var accumulator = new ScoreAccumulator(folds: 3, Metric.Mean);
        accumulator.Record(2, CellResult.Failed("last"));
        accumulator.Record(0, new CellResult(6, 3, [], 1, StopReason.IterationLimit));
        accumulator.Record(1, CellResult.Failed("middle"));

        var score = accumulator.Score(Any, round: 1);
        Assert.Equal(2, accumulator.SoFar(Any, round: 1, count: 1).Score);
        Assert.Equal((null, "Fold 2: middle", 1), (score.Score, score.Failure, score.FoldsAtIterationLimit));
        Assert.Equal([2, null, null], score.FoldScores);
    }

    [Fact]
    public void Repeating_the_same_folds_does_not_shrink_the_standard_error()
    {
        double StandardError(int repeats)
        {
            var accumulator = new ScoreAccumulator(10 * repeats, Metric.Mean, repeats);
            for (var fold = 0; fold < 10 * repeats; fold++)
            {
                accumulator.Record(fold, new CellResult(fold % 10, 1, [], 1, StopReason.IterationLimit));
            }

            return accumulator.Score(Any, round: 1).StandardError!.Value;
        }

        // The variance of 0, 1 ... 9 is 82.5 / 9.
        Assert.Equal(Math.Sqrt(82.5 / 9 / 10), StandardError(1), 1e-12);
        Assert.InRange(StandardError(9) / StandardError(1), 0.95, 1);
    }
}
