using GridCV.Engine.Laws;
using MathNet.Numerics.Distributions;

namespace GridCV.Engine.Tests;

/// <summary>Curves are compared with closed forms at every level. A Weibull curve is exact between them too.</summary>
public sealed class CurveOperationsTests
{
    private const double Age = 40;

    [Theory]
    [InlineData(new[] { 0.3, 0.7 }, new[] { 10.0, 100 }, new[] { 1.0, 1 })]
    [InlineData(new[] { 0.5, 0.2, 0.3 }, new[] { 50.0, 80, 20 }, new[] { 3, 1.5, 2 })]
    [InlineData(new[] { 0.6, 0.4 }, new[] { 50.0, 60 }, new[] { 40.0, 1 })]
    [InlineData(
        new[] { 0.1, 0.2, 0.05, 0.15, 0.1, 0.1, 0.25, 0.05 },
        new[] { 10.0, 20, 30, 40, 50, 60, 70, 80 },
        new[] { 1.0, 2, 3, 4, 1, 2, 3, 4 })]
    [InlineData(new[] { 0.999, 0.001 }, new[] { 5.0, 500 }, new[] { 4.0, 4 })]
    public void A_mix_of_weibull_curves_has_the_mean_of_their_survivals(
        double[] weights, double[] scales, double[] shapes)
    {
        var mix = CurveOperations.Mix([.. scales.Zip(shapes, Weibull)], weights);

        AssertSurvival(
            left => weights.Select((weight, i) => weight * Math.Exp(-Math.Pow(left / scales[i], shapes[i]))).Sum(),
            mix,
            scoreTolerance: 0.05);
    }

    [Fact]
    public void A_mix_of_lognormal_curves_has_the_mean_of_their_survivals()
    {
        var mix = CurveOperations.Mix([Lognormal(3, 0.8), Lognormal(3.5, 0.3)], [0.25, 0.75]);

        AssertSurvival(
            left => 1 - (0.25 * LogNormal.CDF(3, 0.8, left)) - (0.75 * LogNormal.CDF(3.5, 0.3, left)),
            mix,
            scoreTolerance: 0.02);
    }

    [Fact]
    public void A_curve_mixed_with_itself_is_unchanged() => AssertTimesLeft(
        score => 50 * Math.Sqrt(Hazard(score)), CurveOperations.Mix([Weibull(50, 2), Weibull(50, 2)], [0.3, 0.7]));

    [Theory]
    [InlineData(1e-12)]
    [InlineData(60)]
    [InlineData(1e12)]
    public void A_curve_without_weight_changes_nothing(double scale) => AssertTimesLeft(
        score => 50 * Hazard(score), CurveOperations.Mix([Weibull(scale, 5), Weibull(50, 1)], [0, 1]));

    [Fact]
    public void A_second_point_where_the_mean_is_flat_changes_nothing()
    {
        // Between the two curves that have weight, the survival is the same to the last bit, and just above a half.
        TabulatedCurve[] curves = [Weibull(1e-20, 5), Weibull(1e15, 1), Weibull(1e-15, 5)];
        double[] weights = [0.5 - 1e-6, 0.5 + 1e-6, 0];

        var withMorePoints = CurveOperations.Mix([.. curves, Weibull(1e-10, 5)], [.. weights, 0]);

        Assert.Equal(CurveOperations.Mix(curves, weights).LogTimesLeft, withMorePoints.LogTimesLeft);
    }

    [Fact]
    public void Weights_that_round_to_more_than_one_still_give_a_curve() => AssertTimesLeft(
        score => 50 * Hazard(score), CurveOperations.Mix([Weibull(1e-20, 5), Weibull(50, 1)], [0, 1 + 1e-15]));

    [Fact]
    public void A_single_curve_is_its_own_mix()
    {
        var curve = Lognormal(3, 0.5);

        Assert.Same(curve, CurveOperations.Mix([curve], [1]));
    }

    [Fact]
    public void A_curve_that_is_not_finite_is_not_hidden_by_the_others()
    {
        var broken = Lognormal(double.NaN, 1);

        Assert.Same(broken, CurveOperations.Mix([Weibull(50, 2), broken, Weibull(9, 1)], [0.5, 0.1, 0.4]));
    }

    [Theory]
    [InlineData(20, 1, 200, 1, 10)]
    [InlineData(200, 1, 20, 1, 10)]
    [InlineData(30, 2, 80, 3, 25)]
    [InlineData(80, 3, 30, 0.7, 25)]
    [InlineData(5, 2, 80, 3, 1000)]
    public void A_join_has_the_near_hazard_up_to_the_time_and_the_far_hazard_after_it(
        double nearScale, double nearShape, double farScale, double farShape, double horizon)
    {
        var join = CurveOperations.Join(Weibull(nearScale, nearShape), Weibull(farScale, farShape), horizon);

        // The chance of reaching the horizon, times the far curve's chance of going on from there.
        double Near(double left) => Math.Exp(-Math.Pow(left / nearScale, nearShape));
        double Far(double left) => Math.Exp(-Math.Pow(left / farScale, farShape));
        AssertSurvival(
            left => left < horizon ? Near(left) : Near(horizon) * Far(left) / Far(horizon), join, scoreTolerance: 1e-5);
    }

    [Theory]
    [InlineData(0, 0, 0.3)]
    [InlineData(0.7, 0.16, 0.5)]
    [InlineData(-2, 0.0256, 0.34)]
    public void An_error_adds_its_mean_and_variance_to_a_lognormal_curve(double mean, double variance, double sigma) =>
        AssertTimesLeft(score => Math.Exp(3 + mean + (sigma * score)), Lognormal(3, 0.3).WithError(mean, variance));

    [Fact]
    public void An_error_widens_each_side_of_a_skewed_curve_from_its_own_spread() => AssertTimesLeft(
        score => Math.Exp(3 + (score * (score < 0 ? 1.3 : 1.5))), Skewed(3, 0.5, 0.9).WithError(0, 1.2 * 1.2));

    [Theory]
    [InlineData(0, 3, 0.09, 0.25)]
    [InlineData(0.25, 3.5, 0.4275, 0.3475)]
    [InlineData(1, 5, 1.44, 0.64)]
    public void Lost_sensors_move_the_median_and_the_variance_of_each_side_by_their_share(
        double share, double median, double earlyVariance, double lateVariance) => AssertTimesLeft(
        score => Math.Exp(median + (score * Math.Sqrt(score < 0 ? earlyVariance : lateVariance))),
        Skewed(3, 0.3, 0.5).Towards(Skewed(5, 1.2, 0.8), share));

    [Fact]
    public void At_the_last_failure_the_spreads_add_as_variances_and_early_quantiles_move_half_as_far() =>
        AssertTimesLeft(
            score => Math.Exp(3 + (score * (score < 0 ? 0.4 : 0.5))), Lognormal(3, 0.3).WidenedBeyond(Age, 0.4));

    [Fact]
    public void Before_the_last_failure_only_the_time_past_it_is_stretched()
    {
        // The last failure is 10 ahead. Past it the time is lognormal from the score -1 on.
        static double Left(double score, double sigma) => score < -1 ? 10 + (2 * score) : 10 + Math.Exp(sigma * score);

        var widened = Curve(score => Left(score, 0.3)).WidenedBeyond(Age + 10, 0.4);

        AssertTimesLeft(score => Left(score, score < 0 ? 0.4 : 0.5), widened);
    }

    [Fact]
    public void After_the_last_failure_late_quantiles_are_stretched_from_it_and_early_ones_from_the_age()
    {
        // The last failure was 10 ago. The late times are lognormal when counted from it, and the early ones from now.
        static double Left(double score, double early, double late) =>
            score < 0 ? 20 * Math.Exp(early * score) : (30 * Math.Exp(late * score)) - 10;

        var widened = Curve(score => Left(score, 0.7, 0.3)).WidenedBeyond(Age - 10, 0.4);

        AssertTimesLeft(score => Left(score, 0.8, 0.5), widened);
    }

    [Fact]
    public void The_own_spread_of_a_curve_is_taken_between_the_scores_one_and_two()
    {
        var own = Math.Log(Hazard(2) / Hazard(1));
        var added = Math.Sqrt((own * own) + 0.64) - own;

        var widened = Weibull(50, 1).WidenedBeyond(Age, 0.8);

        AssertTimesLeft(score => 50 * Hazard(score) * Math.Exp(added * score * (score < 0 ? 0.5 : 1)), widened);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(0.999, true)]
    public void A_curve_is_widened_only_if_its_score_of_one_lies_past_the_last_failure(double timeLeft, bool isWidened)
    {
        // The time left at the score 1 is exactly 1.
        var curve = Lognormal(-0.5, 0.5);

        var widened = curve.WidenedBeyond(Age + timeLeft, 0.8);

        Assert.True(widened.IsFinite());
        Assert.Equal(isWidened, !curve.LogTimesLeft.SequenceEqual(widened.LogTimesLeft));
    }

    /// <summary>The cumulative hazard at which the chance of failure has this normal score.</summary>
    private static double Hazard(double score) => -Math.Log(Normal.CDF(0, 1, -score));

    private static TabulatedCurve Curve(Func<double, double> timeLeftAt) =>
        TabulatedCurve.Of(Age, level => Math.Log(timeLeftAt(TabulatedCurve.Scores[level])));

    private static TabulatedCurve Weibull(double scale, double shape) =>
        Curve(score => scale * Math.Pow(Hazard(score), 1 / shape));

    private static TabulatedCurve Lognormal(double mu, double sigma) => Skewed(mu, sigma, sigma);

    /// <summary>A lognormal curve with one sigma before its median and another after it.</summary>
    private static TabulatedCurve Skewed(double mu, double early, double late) =>
        Curve(score => Math.Exp(mu + (score * (score < 0 ? early : late))));

    private static void AssertTimesLeft(Func<double, double> timeLeftAt, TabulatedCurve curve)
    {
        Assert.Equal(Age, curve.Age);
        Assert.All(curve.LogTimesLeft, (logTime, level) =>
            Assert.Equal(Math.Log(timeLeftAt(TabulatedCurve.Scores[level])), logTime, 1e-5));
    }

    /// <summary>Chances are compared as normal scores, so that both tails count as much as the middle.</summary>
    private static void AssertSurvival(Func<double, double> survivalAt, TabulatedCurve curve, double scoreTolerance)
    {
        Assert.Equal(Age, curve.Age);
        Assert.All(curve.LogTimesLeft, (logTime, level) => Assert.Equal(
            TabulatedCurve.Scores[level], -Normal.InvCDF(0, 1, survivalAt(Math.Exp(logTime))), scoreTolerance));
    }
}
