using GridCV.Engine.Blending;

namespace GridCV.Engine.Tests;

public sealed class StackingTests
{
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
}
