using GridCV.Engine.Blending;
using GridCV.Engine.Laws;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace GridCV.Engine.Tests;

public sealed class BlendRuleTests
{
    private const double Age = 40;
    private const double FarOff = 1e9;
    private const double Horizon = 15;

    /// <summary>The mean times left of two members, whose curves are exponential.</summary>
    private const double Short = 20, Long = 90;

    private static readonly BlendRule Even = new([0.5, 0.5], null, Recalibration.None);

    private static readonly BlendRule Full =
        new([0.2, 0.8], new NearTermWeights(Horizon, [0.9, 0.1]), new Recalibration(Mean: 0.3, Spread: 1.2));

    [Fact]
    public void The_members_survivals_are_averaged_by_their_weights()
    {
        var blend = new BlendRule([0.2, 0.8], null, Recalibration.None).Apply(Members(), FarOff);

        AssertTimesLeft(score => TimeLeftAt(score, left => Mixed(0.2, left)), blend);
        Assert.Equal(Warnings.None, blend.Flags);
    }

    [Fact]
    public void The_near_term_weights_give_the_hazard_up_to_their_horizon() => AssertTimesLeft(
        score => TimeLeftAt(score, Spliced),
        (Full with { Recalibration = Recalibration.None }).Apply(Members(), FarOff));

    [Fact]
    public void The_mean_is_recalibrated_and_not_each_member() => AssertTimesLeft(
        score => TimeLeftAt(0.3 + (1.2 * score), left => Mixed(0.2, left)),
        (Full with { NearTerm = null }).Apply(Members(), FarOff));

    [Fact]
    public void The_recalibration_comes_after_the_splice() =>
        AssertTimesLeft(Recalibrated, Full.Apply(Members(), FarOff));

    [Fact]
    public void The_widening_for_an_unlike_asset_comes_after_the_recalibration() =>
        AssertTimesLeft(Unlike, Full.Apply(Members(Warnings.Unlike), FarOff));

    [Fact]
    public void The_widening_past_the_last_failure_comes_last()
    {
        var own = Math.Log(Unlike(2) / Unlike(1));
        var added = Math.Sqrt((own * own) + (0.45 * 0.45)) - own;

        var blend = Full.Apply(Members(Warnings.Unlike), lastFailure: Age);

        AssertTimesLeft(score => Unlike(score) * Math.Exp(added * score * (score < 0 ? 0.5 : 1)), blend);
        Assert.Equal(Warnings.Unlike | Warnings.Beyond, blend.Flags);
    }

    [Fact]
    public void Past_the_last_failure_a_blend_is_widened_less_than_a_single_member()
    {
        var member = new CurveForecast(Lognormal(3, 0.6), Warnings.None);

        // The sigmas are those of 0.6 with 0.45 and with 0.8. The early side moves half as far.
        AssertTimesLeft(score => Math.Exp(3 + (score * (score < 0 ? 0.675 : 0.75))), Even.Apply([member, member], Age));
        AssertTimesLeft(score => Math.Exp(3 + (score * (score < 0 ? 0.8 : 1))), BlendRule.Single.Apply([member], Age));
    }

    [Fact]
    public void A_single_member_is_not_widened_again_for_an_unlike_asset()
    {
        var member = new CurveForecast(Lognormal(3, 0.6), Warnings.Unlike);

        Assert.Equal(member, BlendRule.Single.Apply([member], FarOff));
        Assert.Equal([1], BlendRule.Single.Weights);
    }

    [Fact]
    public void Only_the_first_members_flags_count()
    {
        var blend = Full.Apply(Members(Warnings.Jump, second: Warnings.Unlike | Warnings.Silent), FarOff);

        AssertTimesLeft(Recalibrated, blend);
        Assert.Equal(Warnings.Jump, blend.Flags);
    }

    [Theory]
    [InlineData(Warnings.Silent)]
    [InlineData(Warnings.Younger)]
    [InlineData(Warnings.Silent | Warnings.Younger | Warnings.Unlike | Warnings.Beyond)]
    public void A_forecast_from_the_age_alone_is_the_first_members_as_it_is(Warnings flags)
    {
        var members = Members(flags);

        var blend = Full.Apply(members, lastFailure: Age);

        Assert.Same(members[0].Curve, blend.Curve);
        Assert.Equal(flags | Warnings.Beyond, blend.Flags);
    }

    [Theory]
    [InlineData(0.98, Warnings.Beyond)]
    [InlineData(1.02, Warnings.None)]
    public void A_blend_is_beyond_if_its_own_median_lies_past_the_last_failure(double share, Warnings expected) =>
        Assert.Equal(expected, Full.Apply(Members(), lastFailure: Age + (share * Recalibrated(0))).Flags);

    [Fact]
    public void A_median_at_the_very_last_failure_is_not_beyond()
    {
        var members = Members(Warnings.Silent);

        Assert.Equal(Warnings.Silent, Full.Apply(members, lastFailure: members[0].Curve.Quantile(0.5)).Flags);
    }

    [Fact]
    public void A_member_that_is_not_finite_stays_so_through_every_step()
    {
        CurveForecast[] members = [Members(Warnings.Unlike)[0], new(Lognormal(double.NaN, 1), Warnings.None)];

        Assert.False(Full.Apply(members, lastFailure: Age).Curve.IsFinite());
    }

    private static CurveForecast[] Members(Warnings first = Warnings.None, Warnings second = Warnings.None) =>
        [new(Exponential(Short), first), new(Exponential(Long), second)];

    private static TabulatedCurve Exponential(double mean) =>
        TabulatedCurve.Of(Age, level => Math.Log(mean) + TabulatedCurve.LogHazards[level]);

    private static TabulatedCurve Lognormal(double mu, double sigma) =>
        TabulatedCurve.Of(Age, level => mu + (sigma * TabulatedCurve.Scores[level]));

    /// <summary>The survival of the members' mixture, when the first has this weight.</summary>
    private static double Mixed(double first, double left) =>
        (first * Math.Exp(-left / Short)) + ((1 - first) * Math.Exp(-left / Long));

    /// <summary>The survival under both sets of weights of <see cref="Full"/>.</summary>
    private static double Spliced(double left) =>
        left < Horizon ? Mixed(0.9, left) : Mixed(0.9, Horizon) * Mixed(0.2, left) / Mixed(0.2, Horizon);

    /// <summary>The time left at a normal score under <see cref="Full"/>.</summary>
    private static double Recalibrated(double score) => TimeLeftAt(0.3 + (1.2 * score), Spliced);

    /// <summary>The same, when the logarithm of the time has a further error with a sigma of 0.5.</summary>
    private static double Unlike(double score) => Recalibrated(0)
        * Math.Exp(Math.Sign(score) * double.Hypot(Math.Log(Recalibrated(score) / Recalibrated(0)), 0.5 * score));

    private static double TimeLeftAt(double score, Func<double, double> survivalAt) => Math.Exp(
        Bisection.FindRoot(logTime => survivalAt(Math.Exp(logTime)) - Normal.CDF(0, 1, -score), -20, 20, 1e-10));

    /// <summary>Each step interpolates its table, so times agree to 2%. They are compared out to the score 3.</summary>
    private static void AssertTimesLeft(Func<double, double> timeLeftAt, CurveForecast blend) =>
        Assert.All(Enumerable.Range(-6, 13).Select(half => half / 2.0), score => Assert.Equal(
            1, (blend.Curve.Quantile(Normal.CDF(0, 1, score)) - Age) / timeLeftAt(score), 0.02));
}
