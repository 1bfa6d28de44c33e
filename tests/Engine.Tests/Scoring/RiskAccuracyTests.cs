using System.Globalization;
using GridCV.Engine.Assessing;
using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Tests;

public sealed class RiskAccuracyTests
{
    // Graf's Brier score and Uno's AUC, written out pair by pair. At equal times failures come before censoring.
    private const string Script = """
        if (!requireNamespace("survival", quietly = TRUE)) quit(status = 3)
        library(survival)
        d <- read.csv(commandArgs(TRUE)[1])
        h <- 6
        censoring <- survfit(Surv(time - 0.01 * failed, 1 - failed) ~ 1, d)
        uncensored <- stepfun(censoring$time, c(1, censoring$surv))
        case <- d$failed == 1 & d$time <= h
        control <- !case & d$time >= h
        w <- ifelse(case | control, 1 / uncensored(pmin(d$time, h) - 0.005), 0)
        order <- outer(d$chance[case], d$chance[control], function(a, b) (a > b) + 0.5 * (a == b))
        pairs <- outer(w[case], w[control])
        cat(sprintf("%.17g", c(
          concordance(Surv(time, failed) ~ I(-chance), d)$concordance,
          1 - summary(survfit(Surv(time, failed) ~ 1, d), times = h)$surv,
          mean(w * (case - d$chance)^2),
          sum(order * pairs) / sum(pairs))))
        """;

    [Theory]
    [InlineData(1000)]
    [InlineData(12)]
    public void The_concordance_the_observed_share_the_Brier_score_and_the_AUC_agree_with_R(int maxWatched)
    {
        // Whole times and rounded chances give ties of every kind.
        var random = new Random(maxWatched);
        var rows = Enumerable.Range(0, 400).Select(i =>
        {
            var chance = random.Next(1, 20) / 20.0;
            var life = Math.Ceiling(-Math.Log(random.NextDouble()) * 5 / chance);
            var watched = random.Next(1, maxWatched);
            return new HorizonForecast($"{i}", new Observation(Math.Min(life, watched), life <= watched), chance, 0.5);
        }).ToList();
        using var folder = new TempFolder();
        File.WriteAllText(folder["score.R"], Script);
        File.WriteAllLines(folder["rows.csv"], [
            "time,failed,chance",
            .. rows.Select(row => $"{row.Outcome.Time},{(row.Outcome.Failed ? 1 : 0)},{row.Chance}")]);
        var run = Tool.Run(Needs.Program("Rscript"), folder["score.R"], folder["rows.csv"]);
        Assert.SkipWhen(run.ExitCode == 3, "R's survival package is not installed.");
        Assert.True(run.ExitCode == 0, run.Error);

        var horizon = new HorizonAccuracy(rows, within: 6);
        var concordance = Concordance.Of([.. rows.Select(row => (row.Outcome, -row.Chance))]);
        Fleets.AssertClose(
            run.Output.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
            [concordance!.Value, horizon.Observed!.Value, horizon.Brier!.Value, horizon.Auc!.Value],
            1e-10);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(90)]
    public void Right_forecasts_are_found_right_however_much_is_censored(double maxWatched)
    {
        var risk = new RiskAccuracy(Forecasts(maxWatched, shift: 0), [60], level: 0.9);

        Assert.InRange(risk.EarlyShare!.Value, 0.04, 0.06);
        Assert.InRange(risk.Horizons[0].Expected / risk.Horizons[0].Observed!.Value, 0.88, 1.12);
        Assert.All(risk.Horizons[0].Calibration(), bin => Assert.Equal(bin.Expected, bin.Observed, 0.12));
        Assert.Equal(0.9, risk.InsideShare!.Value, maxWatched < 100 ? 0.06 : 0.02);
        Assert.True(risk.Gain!.Value.IsClear);
    }

    [Fact]
    public void Forecasts_that_are_too_late_are_called_out_when_few_assets_have_failed()
    {
        var assessment = new Assessment([], Forecasts(maxWatched: 130, shift: 0.15));
        Assert.Contains(Cautions.Of(assessment), caution => caution.Finding == "The intervals begin too late.");
    }

    [Fact]
    public void A_model_that_warns_only_just_before_a_failure_beats_the_age_alone()
    {
        // Far from a failure its forecast is wrong, and within 10 of one it is right.
        var random = new Random(1);
        var forecasts = Enumerable.Range(0, 300).Select(i =>
        {
            var left = -100 * Math.Log(random.NextDouble());
            var curve = left <= 10 ? Exponential(5) : Exponential(1000);
            return new RiskForecast($"{i}", 1, Age: 0, left, Failed: true, curve, Exponential(100), Warnings.None);
        });
        var assessment = new Assessment([], [.. forecasts], within: [10]);

        Assert.True(assessment.Risk!.Gain!.Value.PerFailure < 0);
        Assert.True(assessment.BeatsAgeAlone);

        static TabulatedCurve Exponential(double mean) =>
            TabulatedCurve.Of(0, level => Math.Log(mean) + TabulatedCurve.LogHazards[level]);
    }

    [Fact]
    public void A_horizon_beyond_the_observations_gets_no_figures()
    {
        var horizon = HorizonAccuracy.Of(Forecasts(maxWatched: 90, shift: 0), within: 91);
        Assert.Equal([null, null, null], [horizon.Observed, horizon.Auc, horizon.Brier]);
    }

    [Fact]
    public void Errors_are_weighted_up_to_the_whole_fleet_or_withheld()
    {
        var uncensored = Accuracy.Of(Predictions(maxWatched: 1e9));
        var plain = Accuracy.Of(Predictions(maxWatched: 300));
        var weighted = Accuracy.AllowingForCensoring(Predictions(maxWatched: 300))!;

        Assert.Equal(1, weighted.MeanError!.Value / uncensored.MeanError!.Value, 0.03);
        Assert.Equal(1, weighted.MedianError!.Value / uncensored.MedianError!.Value, 0.03);
        Assert.NotEqual(1, plain.MeanError!.Value / uncensored.MeanError.Value, 0.06);
        Assert.Null(Accuracy.AllowingForCensoring(Predictions(maxWatched: 110)));
    }

    [Fact]
    public void Alarms_are_counted_once_each_from_when_they_came_on()
    {
        HorizonForecast[] rows =
        [
            .. Asset("caught after a false alarm", failed: true, 0.6, 0.1, 0.6, 0.7, 0.9),
            .. Asset("missed", failed: true, 0.1, 0.1, 0.1),
            .. Asset("false twice", failed: false, 0.6, 0.6, 0.1, 0.6, 0.1, 0.1),
            .. Asset("censored too soon to tell", failed: false, 0.1, 0.9),
        ];
        var horizon = new HorizonAccuracy(rows, within: 2);

        Assert.Equal(2, horizon.Failures);
        Assert.Equal(
            new AlarmCounts(0.5, Caught: 1, MedianWarning: 3, FalseAlarms: 3, 0.5), AlarmCounts.Of(horizon, 0.5));

        static IEnumerable<HorizonForecast> Asset(string name, bool failed, params double[] chances) =>
            chances.Select((chance, i) => new HorizonForecast(name, new(chances.Length - i, failed), chance, 0));
    }

    [Theory]
    [InlineData(0.3, "1,2,3,4,7,8,9", 1.0, "3,4,7")]
    [InlineData(0.3, "1,2,3,4,7,8,9", 0.9, "3,4")]
    [InlineData(0.01, "1,2,5", 0.5, "1,2")]
    [InlineData(5, "1,2,5", 9, "")]
    public void Forecasts_every_so_often_use_the_newest_frame_while_the_asset_runs(
        double period, string frames, double life, string counts)
    {
        int[] numbers = [.. frames.Split(',').Select(int.Parse)];
        var asset = new Asset("a", numbers, new double[numbers.Length]) { Life = life };
        Assert.Equal(counts, string.Join(',', Evaluation.Every(period, new Timeline(0.1, 0))(asset).Counts));
    }

    /// <summary>Lognormal lives around 100, each with its own location, and a time until which it is watched.</summary>
    private static IEnumerable<(double Location, double Life, bool Failed)> Lives(double maxWatched)
    {
        var random = new Random(1);
        return Enumerable.Range(0, 8000).Select(_ =>
        {
            var location = Math.Log(100) + (0.3 * random.Normal());
            var life = Math.Exp(location + (0.2 * random.Normal()));
            var watched = maxWatched * (0.2 + (0.8 * random.NextDouble()));
            return (location, Math.Min(life, watched), life <= watched);
        });
    }

    private static List<RiskForecast> Forecasts(double maxWatched, double shift)
    {
        var ageOnly = Curve(Math.Log(100), Math.Sqrt(0.13));
        return [.. Lives(maxWatched).Select((one, i) => new RiskForecast(
            $"{i}", 1, Age: 1, one.Life, one.Failed, Curve(one.Location + shift, 0.2), ageOnly, Warnings.None))];

        static TabulatedCurve Curve(double location, double scale) => TabulatedCurve.Of(
            1, level => Math.Log(Math.Exp(location + (scale * TabulatedCurve.Scores[level])) - 1));
    }

    private static List<ScoredPrediction> Predictions(double maxWatched) => [.. Lives(maxWatched).Select(
        (one, i) => new ScoredPrediction
        {
            Asset = $"{i}",
            Frame = 1,
            Age = 1,
            Life = one.Life,
            Failed = one.Failed,
            Predicted = 130,
            Lower = 60,
            Upper = 200,
            Probability = 0.5,
            LogLikelihood = 0,
            AgeOnly = 100,
            Flags = Warnings.None,
        })];
}
