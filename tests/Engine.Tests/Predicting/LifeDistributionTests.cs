using CsCheck;
using GridCV.Engine.Laws;
using MathNet.Numerics.Distributions;

namespace GridCV.Engine.Tests;

public sealed class LifeDistributionTests
{
    public static TheoryData<LifeLaw> Laws => new(Enum.GetValues<LifeLaw>());

    [Theory]
    [MemberData(nameof(Laws))]
    public void Quantiles_are_those_of_the_law_given_survival(LifeLaw law)
    {
        var (location, scale) = Densities.IsLog(law) ? (4.6, 0.2) : (100.0, 20.0);
        double Survival(double time) =>
            Densities.Survival(law, ((Densities.IsLog(law) ? Math.Log(time) : time) - location) / scale);
        var distribution = new LifeDistribution(law, location, scale) { Age = 105 };
        foreach (var probability in new[] { 0.01, 0.5, 0.95 })
        {
            var time = distribution.Quantile(probability);
            Assert.Equal(probability, 1 - (Survival(time) / Survival(105)), 1e-9);
            Assert.Equal(probability, distribution.Probability(time), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void The_density_is_the_slope_of_the_probability(LifeLaw law)
    {
        var distribution = (Densities.IsLog(law)
            ? new LifeDistribution(law, 4.6, 0.2)
            : new LifeDistribution(law, 100, 20)) with
        {
            Age = 70,
        };
        foreach (var time in new[] { 75, 100, 150 })
        {
            var slope = (distribution.Probability(time + 1e-2) - distribution.Probability(time - 1e-2)) / 2e-2;
            Assert.Equal(Math.Log(slope), distribution.LogLikelihood(time, failed: true), 1e-5);
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(20)]
    public void The_small_sample_allowance_is_close_to_Students_t(double freedom) =>
        Assert.Equal(
            1,
            SampleAllowance.StudentQuantile(Normal.InvCDF(0, 1, 0.95), freedom) / StudentT.InvCDF(0, 1, freedom, 0.95),
            0.005);

    [Fact]
    public void Far_in_any_tail_everything_is_finite_ordered_and_not_below_the_age() =>
        Gen.Select(Gen.Enum<LifeLaw>(), Gen.Double[-50, 500], Gen.Double[-12, 3], Gen.Double[-3, 8],
            Gen.Int[0, 2].Select(i => new[] { 3, 50, double.PositiveInfinity }[i]))
            .Sample(
                (law, location, logScale, logAge, freedom) =>
                {
                    var age = Math.Pow(10, logAge);
                    var plain = new LifeDistribution(law, location, Math.Pow(10, logScale)) { Age = age };
                    LifeCurve distribution = double.IsInfinity(freedom)
                        ? plain
                        : new SampleAllowance(1.2, freedom, freedom).Widen(TabulatedCurve.Of(plain)).WidenedBeyond(100);
                    double[] times =
                        [age, distribution.Quantile(0.001), distribution.Quantile(0.5), distribution.Quantile(0.999)];
                    Assert.All(
                        [.. times, distribution.LogLikelihood(2 * age, true)],
                        value => Assert.True(double.IsFinite(value)));
                    Assert.Equal(times.Order(), times);
                    Assert.InRange(distribution.Probability(2 * age), 0, 1);
                },
                seed: "0000000000aa", iter: 5000, threads: 1);
}
