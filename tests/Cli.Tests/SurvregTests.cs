using System.Diagnostics;

namespace GridCV.Cli.Tests;

/// <summary>
/// With full ranks, the features of one-frame streams are a rotation of the pixels, so the model is a plain regression.
/// </summary>
public sealed class SurvregTests : IDisposable
{
    private const string Script = """
        library(survival)
        d <- read.csv("fleet.csv")
        fit <- survreg(Surv(life, failed) ~ a + b + c + d, d, dist = commandArgs(TRUE)[1],
                       control = list(rel.tolerance = 1e-12))
        write.csv(data.frame(location = predict(fit, type = "lp"), scale = fit$scale), row.names = FALSE)
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("lognormal", "lognormal", false)]
    [InlineData("normal", "gaussian", true)]
    [InlineData("logistic", "logistic", false)]
    [InlineData("loglogistic", "loglogistic", true)]
    [InlineData("sev", "extreme", false)]
    [InlineData("weibull", "weibull", true)]
    public void Location_and_scale_are_those_of_survreg(string law, string nameInR, bool censor)
    {
        var rscript = Needs.Program("Rscript");
        Assert.SkipUnless(
            Tool.Run(rscript, "-e", "stopifnot(nzchar(system.file(package='survival')))").ExitCode == 0,
            "R lacks survival.");
        var fleet = Fleet(censor);
        _folder.Save(fleet);
        File.WriteAllText(_folder["fit.R"], Script);
        File.WriteAllLines(_folder["fleet.csv"], [
            "a,b,c,d,life,failed",
            .. fleet.Assets.Select(
                asset => $"{string.Join(',', asset.Values.ToArray())},{asset.Life},{(asset.Failed ? 1 : 0)}")]);

        _folder.Succeed($"sweep fleet.npy --lives fleet-lives.csv --protocol paper --distribution {law} "
            + "--p1 2 --p2 2 --p3 1 --alphas 0.5 --folds 2 --out run");
        var ours = new CsvRows(_folder.Succeed("predict run fleet.npy").Output);
        var theirs = new CsvRows(
            Tool.Run(new ProcessStartInfo(rscript, ["fit.R", nameInR]) { WorkingDirectory = _folder.Root }).Output);

        Assert.All(["location", "scale"], column =>
            Assert.Equal(
                theirs.Numbers(column),
                ours.Numbers(column),
                (expected, actual) => Math.Abs((actual / expected) - 1) < 1e-6));
    }

    private static Dataset Fleet(bool censor)
    {
        var random = new Random(4);
        return new Dataset(2, 2, Enumerable.Range(1, 80).Select(number =>
        {
            double[] pixels = [.. Enumerable.Range(0, 4).Select(_ => (double)random.NextSingle())];
            var life = 100 + (40 * pixels[0]) - (25 * pixels[3]) + (15 * (random.NextDouble() + random.NextDouble()));
            var stopped = censor ? 100 + (80 * random.NextDouble()) : double.MaxValue;
            return new Asset($"{number}", new[] { 1 }, pixels)
            {
                Life = Math.Min(life, stopped),
                Failed = life <= stopped,
            };
        }));
    }
}
