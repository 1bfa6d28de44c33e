using GridCV.Engine.Blending;
using GridCV.Engine.Laws;

namespace GridCV.Engine.Tests;

public sealed class NearTermCalibrationTests
{
    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1.4, 1.5, 0)]
    [InlineData(1.4, 1.5, 0.5)]
    [InlineData(0.8, 0.6, 0.5)]
    public void The_corrected_risks_are_the_true_ones_from_low_to_high(double power, double factor, double censored)
    {
        var random = new Random(1);
        double Truth(double hazard) => 0.1 * factor * Math.Pow(hazard / 0.1, power);
        var outcomes = Enumerable.Range(0, 100_000).Select(_ =>
        {
            var hazard = 0.005 * Math.Pow(60, random.NextDouble());
            var watched = random.NextDouble() < censored ? random.NextDouble() : 1;
            var failed = -Math.Log(1 - random.NextDouble()) < watched * Truth(hazard);
            return new NearTermOutcome(hazard, failed ? hazard : watched * hazard, failed);
        });

        var fit = NearTermCalibration.Fit([.. outcomes], evidence: 1);

        Assert.All(
            [0.01, 0.05, 0.2], hazard => Assert.InRange(hazard * fit.FactorAt(hazard) / Truth(hazard), 0.85, 1.15));
    }

    [Fact]
    public void Each_span_gets_its_own_factor_and_the_hazard_after_them_is_kept()
    {
        const double Rate = 0.01;
        var curve = TabulatedCurve.Of(age: 5, level => TabulatedCurve.LogHazards[level] - Math.Log(Rate));
        NearTermCalibration[] spans = [new(0.5, 0.2), new(-0.4, 0), new(0, 0.3)];
        double[] factors = [spans[0].FactorAt(0.1), spans[1].FactorAt(0.1), spans[2].FactorAt(0.2)];

        var corrected = NearTermCalibration.Apply(spans, curve, horizon: 20);

        Assert.Equal(Math.Exp(0.5 / 1.05), factors[0], 1e-12);
        Assert.Equal(0.05 * factors[0], -corrected.LogSurvival(5 + 5), 1e-4);
        Assert.Equal((0.1 * (factors[0] + factors[1] + (2 * factors[2]))) + 0.6, -corrected.LogSurvival(5 + 100), 5e-3);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(150)]
    public void A_curve_given_a_later_age_is_the_weibull_law_given_that_age(double age)
    {
        static double Hazard(double time) => Math.Pow(time / 100, 3);
        var curve = TabulatedCurve.Of(age: 0, level => Math.Log(100) + (TabulatedCurve.LogHazards[level] / 3));

        Assert.Equal(1 - Math.Exp(Hazard(age) - Hazard(age + 10)), curve.AliveAt(age).Probability(age + 10), 2e-3);
        Assert.InRange(curve.AliveAt(1e6).Quantile(0.5), 1e6, 1e6 + 10);
    }
}
