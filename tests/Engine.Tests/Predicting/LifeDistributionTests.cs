using System.Runtime.Intrinsics;
using CsCheck;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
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
                        : new SampleAllowance(1.2, freedom, freedom)
                            .Widen(TabulatedCurve.Of(plain))
                            .WidenedBeyond(100, 0.5);
                    double[] times =
                        [age, distribution.Quantile(0.001), distribution.Quantile(0.5), distribution.Quantile(0.999)];
                    Assert.All(
                        [.. times, distribution.LogLikelihood(2 * age, true)],
                        value => Assert.True(double.IsFinite(value)));
                    Assert.Equal(times.Order(), times);
                    Assert.InRange(distribution.Probability(2 * age), 0, 1);
                },
                seed: "0000000000aa", iter: 5000, threads: 1);

    [Theory]
    [MemberData(nameof(Laws))]
    public void The_vector_loss_is_the_scalar_one(LifeLaw law)
    {
        for (var z = -6.5; z < 60; z += 0.37)
        {
            foreach (var failed in new[] { true, false })
            {
                var scalar = law.Standard().Loss(z, failed);
                using var scope = Scratch.Open();
                var lanes = new LaneLosses(law.Standard(), [Vector512.Create(z)], [Vector512.Create(failed ? 1.0 : 0)]);
                Fleets.AssertClose(
                    [scalar.Value, scalar.Slope, scalar.Curvature],
                    [lanes.Values[0][0], lanes.Slopes[0][0], lanes.Curvatures[0][0]],
                    1e-6);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void A_mixture_of_tabulated_curves_is_the_mean_of_their_laws(LifeLaw law)
    {
        LifeDistribution Around(double life, double spread) => Densities.IsLog(law)
            ? new(law, Math.Log(life), spread) { Age = 70 }
            : new(law, life, 100 * spread) { Age = 70 };
        var narrow = Around(90, 0.01);
        var wide = Around(110, 0.2);
        var mixture = CurveOperations.Mix([TabulatedCurve.Of(narrow), TabulatedCurve.Of(wide)], [0.7, 0.3]);
        var nearest = LifeDistribution.NearestTo(TabulatedCurve.Of(wide), law);

        foreach (var time in new[] { 71, 80, 89, 90, 91, 100, 140 })
        {
            Assert.Equal(
                (0.7 * narrow.Probability(time)) + (0.3 * wide.Probability(time)), mixture.Probability(time), 0.025);
        }

        Fleets.AssertClose([wide.Location, wide.Scale], [nearest.Location, nearest.Scale], 0.01);
    }
}
