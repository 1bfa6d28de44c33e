using System.Globalization;

namespace GridCV.Engine.Tests;

public sealed class SurvregTests
{
    private static readonly FitOptions Paper = new() { Protocol = Protocol.Paper };

    [Theory]
    [MemberData(nameof(Densities.LawsAndCensoring), MemberType = typeof(Densities))]
    public void Location_scale_and_log_likelihood_agree_with_survreg(LifeLaw law, double censored) =>
        Compare(Simulate(law, censored, features: 3), law, Paper, "x1 + x2 + x3");

    [Fact]
    public void Polynomial_terms_agree_with_survreg() =>
        Compare(Simulate(LifeLaw.Weibull, 0.3, features: 1), LifeLaw.Weibull, Paper with { Degree = 3 }, "poly(x1, 3)");

    [Theory]
    [MemberData(nameof(Densities.LawsAndCensoring), MemberType = typeof(Densities))]
    public void Collinear_features_and_huge_offsets_give_the_same_fit(LifeLaw law, double censored)
    {
        var plain = Simulate(law, censored, features: 2);
        var awkward = Fleets.OneFrame(plain.Assets.Select(asset =>
        {
            var x = asset.Values.Span[0];
            var y = asset.Values.Span[1];
            return (new[] { x + 1e8, y, x - y, 5 }, asset.Life!.Value, asset.Failed);
        }));
        IEnumerable<double> Fitted(Dataset dataset) =>
            Fleets.Fit(dataset, new Ranks(dataset.Rows, 1, 1), Paper, law).Predict(dataset)
                .SelectMany(p => new[] { p.Location, p.Scale });

        Fleets.AssertClose(Fitted(plain), Fitted(awkward), 1e-5);
    }

    [Theory]
    [InlineData(LifeLaw.Lognormal)]
    [InlineData(LifeLaw.Loglogistic)]
    [InlineData(LifeLaw.Weibull)]
    public void A_likelihood_without_a_maximum_is_not_passed_as_converged(LifeLaw law)
    {
        var random = new Random(1);

        // No asset with the feature has failed, so its coefficient runs to infinity.
        var separated = Fleets.OneFrame(
            Enumerable.Range(0, 40).Select(i => (new double[] { i % 2 }, 50 + (20 * random.NextDouble()), i % 2 == 0)));

        // The failures lie on a line and the rest below it, so the scale runs to zero.
        var exact =
            Fleets.OneFrame(
                Enumerable.Range(1, 40).Select(i => (new double[] { i }, Math.Exp((0.1 * i) - (i % 2)), i % 2 == 0)));

        Assert.All([separated, exact], dataset => Assert.Contains(
            "did not converge",
            Assert.Throws<FitException>(() => Fleets.Fit(dataset, new Ranks(1, 1, 1), Paper, law)).Message));
    }

    private static Dataset Simulate(LifeLaw law, double censored, int features)
    {
        var random = new Random((int)law);
        return Fleets.OneFrame(Enumerable.Range(0, 90).Select(_ =>
        {
            double[] x = [.. Enumerable.Range(0, features).Select(_ => random.Normal())];
            var shift = x.Select((value, i) => value * (0.3 - (0.2 * i))).Sum() + (0.2 * Densities.Draw(law, random));
            var life = Densities.IsLog(law) ? 100 * Math.Exp(shift) : 100 + (20 * shift);
            return random.NextDouble() < censored
                ? (x, life * (0.6 + (0.4 * random.NextDouble())), false)
                : (x, life, true);
        }));
    }

    private static void Compare(Dataset dataset, LifeLaw law, FitOptions options, string terms)
    {
        var rscript = Needs.Program("Rscript");
        using var folder = new TempFolder();
        File.WriteAllLines(folder["fleet.csv"], [
            "life,failed," + string.Join(',', Enumerable.Range(1, dataset.Rows).Select(i => $"x{i}")),
            .. dataset.Assets.Select(
                asset => string.Join(',', [asset.Life!.Value, asset.Failed ? 1.0 : 0, .. asset.Values.Span]))]);
        var name = law switch
        {
            LifeLaw.Normal => "gaussian",
            LifeLaw.Sev => "extreme",
            _ => law.ToString().ToLowerInvariant(),
        };
        File.WriteAllText(folder["fit.R"], $"""
            if (!requireNamespace("survival", quietly = TRUE)) quit(status = 3)
            fit <- survival::survreg(survival::Surv(life, failed) ~ {terms},
                                     read.csv(commandArgs(TRUE)[1]), dist = "{name}",
                                     control = survival::survreg.control(rel.tolerance = 1e-13, maxiter = 100))
            cat(sprintf("%.17g", c(fit$scale, fit$loglik[2], fit$linear.predictors)))
            """);
        var run = Tool.Run(rscript, folder["fit.R"], folder["fleet.csv"]);
        Assert.SkipWhen(run.ExitCode == 3, "R's survival package is not installed.");
        Assert.True(run.ExitCode == 0, run.Error);

        var model = Fleets.Fit(dataset, new Ranks(dataset.Rows, 1, 1), options, law);
        var predictions = model.Predict(dataset);
        Assert.Equal(
            run.Output.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
            [
                predictions[0].Scale,
                model.Score(dataset, [1]).Sum(p => p.LogLikelihood),
                .. predictions.Select(p => p.Location),
            ],
            (x, y) => Math.Abs(x - y) < 1e-6);
    }
}
