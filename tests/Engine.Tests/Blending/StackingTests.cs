using GridCV.Engine.Blending;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class StackingTests
{
    private const double Prior = 0.6;

    [Theory]
    [InlineData(1)]
    [InlineData(0.25)]
    public void Parts_that_share_no_outcome_are_weighted_by_their_counts_and_the_prior(double evidence)
    {
        double[][] likelihoods = [[2, 0.1, 7, 0], [0, 0, 0, 3], [0, 0, 0, 0]];

        var weights = Stacking.Weights(likelihoods, evidence);

        // The mode of a Dirichlet posterior.
        double[] credits = [(3 * evidence) + Prior, evidence + Prior, Prior];
        Assert.Equal(credits.Select(credit => credit / credits.Sum()), weights, Within(1e-12));
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(61, 1)]
    [InlineData(61, 0.2)]
    public void The_weights_maximise_the_penalised_likelihood_on_a_grid(int lives, double evidence)
    {
        var likelihoods = ExponentialDensities(lives, means: [0.1, 1, 8]);
        double Objective(double[] weights) => (Prior * weights.Sum(Math.Log)) + (evidence * Enumerable.Range(0, lives)
            .Sum(life => Math.Log(weights.Select((weight, part) => weight * likelihoods[part][life]).Sum())));
        var grid =
            from first in Enumerable.Range(1, 198)
            from second in Enumerable.Range(1, 199 - first)
            select new[] { first / 200.0, second / 200.0, (200 - first - second) / 200.0 };
        var best = grid.MaxBy(Objective)!;

        var weights = Stacking.Weights(likelihoods, evidence);

        Assert.Equal(best, weights, Within(1 / 200.0));
        Assert.True(Objective(weights) >= Objective(best));
        Assert.Equal(1, weights.Sum(), 1e-12);
    }

    [Fact]
    public void Parts_that_are_nearly_alike_get_200_steps_of_em_from_even_weights()
    {
        // EM is slow on such parts, so the start and the number of steps both show in the weights.
        const int Lives = 500;
        var likelihoods = ExponentialDensities(Lives, means: [1, 1.02]);
        var first = 0.5;
        for (var step = 0; step < 200; step++)
        {
            var responsibilities = likelihoods[0].Zip(
                likelihoods[1], (own, other) => first * own / ((first * own) + ((1 - first) * other)));
            first = (responsibilities.Sum() + Prior) / (Lives + (2 * Prior));
        }

        Assert.Equal([first, 1 - first], Stacking.Weights(likelihoods, evidence: 1), Within(1e-10));
    }

    [Fact]
    public void A_single_part_has_all_the_weight() =>
        Assert.Equal(1, Assert.Single(Stacking.Weights([[0.3, 2, 1e-200]], evidence: 0.4)), 1e-12);

    [Theory]
    [InlineData(0, 0.865529)]
    [InlineData(1, 0.75)]
    [InlineData(30, 0.5)]
    public void The_baseline_gains_weight_by_its_akaike_weight(double gain, double expected)
    {
        // An even mixture of the two parts finds the one outcome exp(gain) times as likely as the baseline does.
        double[][] likelihoods = [[(2 * Math.Exp(gain)) - 1], [1]];

        var weights = Stacking.TowardsBaseline([0.5, 0.5], baseline: 1, likelihoods, evidence: 1);

        Assert.Equal(expected, weights[1], 1e-6);
        Assert.Equal(1, weights.Sum(), 1e-12);
    }

    [Theory]
    [InlineData(0, 0.25)]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    public void The_mixture_pays_for_each_free_weight(int baseline, double evidence)
    {
        double[] stacked = [0.5, 0.3, 0.2];
        double[][] likelihoods = [[0.2, 3], [1, 0.5], [4, 0.25]];

        var weights = Stacking.TowardsBaseline(stacked, baseline, likelihoods, evidence);

        // The mixture's likelihoods are 1.2 and 1.7, and it has two free weights. Each support is exp(-AIC / 2).
        var mixed = Math.Pow(1.2 * 1.7, evidence) * Math.Exp(-2);
        var alone = Math.Pow(likelihoods[baseline][0] * likelihoods[baseline][1], evidence);
        double[] expected = [.. stacked.Select(weight => weight * mixed / (mixed + alone))];
        expected[baseline] += alone / (mixed + alone);
        Assert.Equal(expected, weights, Within(1e-12));
    }

    [Fact]
    public void A_gain_too_large_to_exponentiate_leaves_the_weights_alone() => Assert.Equal(
        [0.75, 0.25], Stacking.TowardsBaseline([0.75, 0.25], baseline: 1, [[1, 1], [1e-300, 1e-300]], evidence: 1));

    /// <summary>For each mean, its exponential law's density at some lognormal lives.</summary>
    private static double[][] ExponentialDensities(int count, double[] means)
    {
        var random = new SeededRandom(1);
        double[] lives = [.. Enumerable.Range(0, count).Select(_ => Math.Exp(1.3 * random.NextNormal()))];
        return [.. means.Select(mean => lives.Select(life => Math.Exp(-life / mean) / mean).ToArray())];
    }

    private static Func<double, double, bool> Within(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance;
}
