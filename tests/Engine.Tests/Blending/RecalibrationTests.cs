using GridCV.Engine.Blending;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using MathNet.Numerics.Distributions;

namespace GridCV.Engine.Tests;

public sealed class RecalibrationTests
{
    [Theory]
    [InlineData(0.6, 1.4, 1, false)]
    [InlineData(0.6, 1.4, 0.05, true)]
    [InlineData(-0.5, 0.6, 0.02, false)]
    [InlineData(-0.5, 0.6, 0.3, true)]
    [InlineData(0, 3, 0.5, true)]
    public void The_fit_maximises_the_penalised_likelihood_on_a_grid(
        double mean, double spread, double evidence, bool censored)
    {
        const int Failures = 12;
        var random = new SeededRandom(2);
        var scores = new (double Score, bool Failed)[301];
        for (var i = 0; i < scores.Length; i++)
        {
            var life = mean + (spread * random.NextNormal());
            var end = censored ? mean + (spread * random.NextNormal()) : double.PositiveInfinity;
            scores[i] = (Math.Min(life, end), life <= end);
        }

        var fit = Recalibration.Fit(scores.Select(one => (Survival(one.Score), one.Failed)), evidence, Failures);

        // The search stops within about a tenth of a standard error of the maximum.
        var (bestMean, bestSpread) = GridSearch(scores, evidence);
        Assert.Equal(bestMean, fit.Mean, 0.01);
        Assert.Equal(1, fit.Spread / (bestSpread * Math.Sqrt((Failures + 3.0) / Failures)), 0.01);
    }

    [Theory]
    [InlineData(1, 4)]
    [InlineData(6, 1.5)]
    [InlineData(300, 1.01)]
    public void Few_failures_raise_the_variance(int failures, double variance)
    {
        // These scores have a mean of 0 and a variance of 1, so they agree with the priors.
        var fit = Recalibration.Fit([(Survival(-1), true), (Survival(1), true)], evidence: 1, failures);

        Assert.Equal(0, fit.Mean, 1e-9);
        Assert.Equal(variance, fit.Spread * fit.Spread, 1e-9);
    }

    [Theory]
    [InlineData(0, 3.5)]
    [InlineData(1e-6, 3.5)]
    [InlineData(1 - 1e-6, -3.5)]
    [InlineData(1, -3.5)]
    public void A_wild_forecast_counts_as_a_score_of_three_and_a_half(double survival, double score)
    {
        static Recalibration With(double last) =>
            Recalibration.Fit([(0.2, true), (0.5, false), (0.7, true), (last, true)], evidence: 1, failures: 3);

        Assert.Equal(With(Survival(score)).Mean, With(survival).Mean, 1e-9);
        Assert.Equal(With(Survival(score)).Spread, With(survival).Spread, 1e-9);
        Assert.True(With(Survival(0.99 * score)).Spread < With(survival).Spread - 1e-4);
    }

    [Theory]
    [InlineData(0.5, 0.75)]
    [InlineData(-0.25, 1.5)]
    [InlineData(0, 1.1)]
    [InlineData(0.3, 1)]
    public void A_lognormal_curve_stays_lognormal(double mean, double spread)
    {
        var curve = TabulatedCurve.Of(age: 30, level => 4 + (0.5 * TabulatedCurve.Scores[level]));

        var corrected = new Recalibration(mean, spread).Apply(curve);

        Assert.Equal(30, corrected.Age);
        Assert.All([0.01, 0.1, 0.5, 0.9, 0.99], chance => Assert.Equal(
            4 + (0.5 * Normal.InvCDF(mean, spread, chance)), Math.Log(corrected.Quantile(chance) - 30), 0.005));
    }

    [Fact]
    public void Scores_beyond_the_table_follow_the_curve_down_to_minus_seven()
    {
        // An exponential curve is exact on both sides of its table.
        var curve = TabulatedCurve.Of(age: 0, level => Math.Log(50) + TabulatedCurve.LogHazards[level]);

        var corrected = new Recalibration(Mean: -0.5, Spread: 2).Apply(curve);

        for (var level = 0; level < TabulatedCurve.Levels; level++)
        {
            var score = Math.Max(-7, (2 * TabulatedCurve.Scores[level]) - 0.5);
            Assert.Equal(Math.Log(-50 * Math.Log(Survival(score))), corrected.LogTimesLeft[level], 1e-3);
        }
    }

    [Fact]
    public void No_correction_leaves_the_curve_alone()
    {
        var curve = TabulatedCurve.Of(age: 3, level => TabulatedCurve.Scores[level]);

        Assert.Equal(new Recalibration(Mean: 0, Spread: 1), Recalibration.None);
        Assert.Same(curve, new Recalibration(Mean: 0, Spread: 1).Apply(curve));
    }

    private static double Survival(double score) => Normal.CDF(0, 1, -score);

    /// <summary>The posterior's mode, on ever finer grids. The evidence weights the data, not the priors.</summary>
    private static (double Mean, double Spread) GridSearch((double Score, bool Failed)[] scores, double evidence)
    {
        double LogPosterior((double Mean, double LogSpread) point)
        {
            var law = new Normal(point.Mean, Math.Exp(point.LogSpread));
            var logLikelihood = (
                from one in scores
                let score = Math.Clamp(one.Score, -3.5, 3.5)
                select one.Failed ? law.DensityLn(score) : Math.Log(1 - law.CumulativeDistribution(score))).Sum();
            var logPrior = Normal.PDFLn(0, 0.15, point.Mean) + Normal.PDFLn(0, 0.2, point.LogSpread);
            return (evidence * logLikelihood) + logPrior;
        }

        var best = (Mean: 0.0, LogSpread: 0.0);
        for (var step = 0.25; step > 1e-4; step /= 3)
        {
            var grid =
                from across in Enumerable.Range(-5, 11)
                from up in Enumerable.Range(-5, 11)
                select (best.Mean + (across * step), best.LogSpread + (up * step));
            best = grid.MaxBy(LogPosterior);
        }

        return (best.Mean, Math.Exp(best.LogSpread));
    }
}
