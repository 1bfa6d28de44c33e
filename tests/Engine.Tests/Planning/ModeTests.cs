using System.Globalization;
using GridCV.Engine.Data;
using GridCV.Engine.Jobs;
using GridCV.Engine.Predicting;
using MathNet.Numerics;
using static GridCV.Engine.Tests.PlanFleets;

namespace GridCV.Engine.Tests;

/// <summary>The risks of competing failure modes, against the truth and against R.</summary>
public sealed class ModeTests(ITestOutputHelper output)
{
    /// <summary>Two Weibull modes. Each asset's load raises the first's hazard, and its dust the second's.</summary>
    private static readonly (string Name, double Shape, double Scale)[] Laws = [("wear", 3, 24), ("seal", 1.3, 40)];

    private static readonly SweepOptions Options = Quick with { P1 = [2], P3 = [1], Distributions = [LifeLaw.Weibull] };

    [Fact]
    public void The_modes_add_up_to_the_whole_and_are_near_the_truth_at_young_and_old_ages()
    {
        var random = new Random(1);
        (string, double)[] settings = [("signals", 2), ("steps", 1600), ("noise", 0.1), ("recent", 0), ("uneven", 0)];
        var options = Options with
        {
            Heads = [HeadKind.Landmark, HeadKind.Network],
            Tune = [.. settings.Select(one => new Tuning("network", one.Item1, [one.Item2]))],
        };
        var model = Fleets.Sweep(Fleet(3000, effect: 0.7).CensoredAt(_ => random.Next(1, 60)), options).Model;
        Assert.Equal(["wear", "seal"], model.Modes);
        var ratios = new List<double>();
        foreach (var age in new[] { 4, 12, 22 })
        {
            foreach (var causes in new[] { new[] { 0.0, 0 }, [0.8, -0.8], [-0.8, 0.8] })
            {
                var alike = model.Predict(Table(Enumerable.Range(0, 10).Select(name =>
                    Watched(name, age + 1, _ => [.. causes.Select(x => x + (0.1 * random.Normal()))]))));
                ratios.AddRange(Laws.Select((law, mode) =>
                    alike.Average(one => one.ModeChancesWithin(8)[law.Name]) / Incidence(mode, causes, age, 8)));

                Assert.Equal(alike[0].ChanceOfFailingWithin(8), alike[0].ModeChancesWithin(8).Values.Sum(), 1e-12);
                Assert.Equal(Incidence(0, causes, age, 100) > 0.5 ? "wear" : "seal", alike[0].Mode);
            }
        }

        output.WriteLine($"Forecast over true risk: {ratios.Min():F2} to {ratios.Max():F2}");
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.8, 1.2));
    }

    [Fact]
    public void With_useless_sensors_the_risks_are_Rs_Aalen_Johansen_estimate()
    {
        var rscript = Needs.Program("Rscript");
        var random = new Random(2);
        var fleet = Fleet(1500, effect: 0).CensoredAt(_ => random.Next(1, 60));
        var model = Fleets.Sweep(fleet, Options).Model;

        using var folder = new TempFolder();
        File.WriteAllLines(folder["lives.csv"], fleet.Assets.Select(one => $"{one.Life},{one.Mode ?? "censored"}"));
        File.WriteAllText(folder["modes.R"], """
            d <- read.csv(commandArgs(TRUE), header = FALSE, col.names = c("life", "mode"))
            d <- d[d$life > 5, ]
            fit <- survival::survfit(survival::Surv(life, factor(mode, c("censored", "wear", "seal"))) ~ 1, d)
            cat(format(t(summary(fit, times = c(15, 25))$pstate[, 2:3]), digits = 15))
            """);
        var expected = Tool.Run(rscript, folder["modes.R"], folder["lives.csv"]).Output
            .Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture));

        var alive = fleet.With(fleet.Assets.Where(asset => asset.Life > 5));
        var judged = ModeAccuracy.Of(model, alive, asset => new Cuts(asset, [5]), [10, 20]);
        List<ModeRisk> risks = [judged[0].Risk[0], judged[1].Risk[0], judged[0].Risk[1], judged[1].Risk[1]];
        Assert.Equal(expected, risks.Select(risk => risk.Observed!.Value), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(expected, risks.Select(risk => risk.Expected), (a, b) => Math.Abs(a - b) < 0.02);
    }

    [Fact]
    public void A_machine_of_parts_fails_when_any_does_and_each_part_has_its_own_age()
    {
        var random = new Random(3);
        Asset Run(int name, int part, double life) =>
            Watched(name, life, _ => [random.Normal()]) with { Part = Laws[part].Name };
        var model = Fleets.Sweep(
            Table(Enumerable.Range(0, 3000).Select(i =>
                Run(i, i % 2, Math.Max(1.01, random.Weibull(Laws[i % 2].Shape, Laws[i % 2].Scale))))),
            Quick).Model;

        var parts = model.Predict(Table([Run(1, 0, life: 21), Run(2, 1, life: 4)]));
        var machine = Prediction.InSeries("machine", parts, LifeLaw.Weibull);
        double Surviving(double t) => Math.Exp(Hazard(0, 20) - Hazard(0, 20 + t) + Hazard(1, 3) - Hazard(1, 3 + t));
        var wear = Integrate.OnClosedInterval(t => Surviving(t) * 3 * Hazard(0, 20 + t) / (20 + t), 0, 6);

        Assert.Equal((3.0, "wear"), (machine.Age, machine.Mode));
        var bySurvival = parts.Aggregate(1.0, (all, part) => all * (1 - part.ChanceOfFailingWithin(6)));
        Assert.Equal(1 - bySurvival, machine.ChanceOfFailingWithin(6), 0.003);
        Assert.InRange(machine.ModeChancesWithin(6)["wear"] / wear, 0.9, 1.1);
        Assert.InRange(machine.ModeChancesWithin(6)["seal"] / (1 - Surviving(6) - wear), 0.8, 1.2);
        Assert.Contains("none of the parts", Assert.Throws<InputException>(
            () => model.Predict(Table([Watched(1, 5, _ => [0])]))).Message);
    }

    [Fact]
    public void Rare_modes_join_other_and_the_model_and_its_data_come_back_whole()
    {
        var fleet = Fleet(80, effect: 0.7);
        fleet = fleet.With(fleet.Assets.Select((one, i) => i < 3 ? one with { Mode = i < 2 ? "fire" : null } : one));
        var bytes = DatasetCodec.Chunks(fleet, 1 << 20).Single().ToArray();
        var stored = DatasetCodec.Read(new MemoryStream(bytes), bytes.Length);
        var outcome = LocalSweep.Run(stored, new Job(Options), threads: 2, Fleets.Token);
        var result = JobOutcome.FromBytes(outcome.ToBytes()).Sweep!;

        Assert.Equal(new Job(Options).IdFor(fleet.Hash), result.Id);
        Assert.NotEqual(fleet.Hash, fleet.With(fleet.Assets.Select(asset => asset with { Mode = "wear" })).Hash);
        Assert.Equal(LocalSweep.Run(fleet, new Job(Options), threads: 1, Fleets.Token).ToBytes(), outcome.ToBytes());
        Assert.Equal(["wear", "seal", "other"], result.Model.Modes);
        Assert.Contains(result.Notices, notice => notice.Contains("count as other: fire."));
        var forecast = result.Model.Predict(fleet)[0];
        Assert.Equal(forecast.ChanceOfFailingWithin(9) * 3 / 80, forecast.ModeChancesWithin(9)["other"], 1e-12);
    }

    private static double Hazard(int mode, double age) => Math.Pow(age / Laws[mode].Scale, Laws[mode].Shape);

    private static double Incidence(int mode, double[] causes, double age, double within)
    {
        double Own(int i, double time) => Hazard(i, time) * Math.Exp(0.7 * causes[i]);
        double Density(double time) => Own(mode, time) * Laws[mode].Shape / time
            * Math.Exp(Own(0, age) + Own(1, age) - Own(0, time) - Own(1, time));
        return Integrate.OnClosedInterval(Density, age, age + within);
    }

    private static Dataset Fleet(int assets, double effect)
    {
        var random = new Random(assets);
        return Table(Enumerable.Range(1, assets).Select(name =>
        {
            double[] causes = [random.Normal(), random.Normal()];
            var (mode, life) = Laws.Zip(causes, (law, cause) =>
                (law.Name, Life: random.Weibull(law.Shape, law.Scale * Math.Exp(-effect * cause / law.Shape))))
                .MinBy(one => one.Life);
            var asset = Watched(name, Math.Max(1.01, life), _ => [.. causes.Select(x => x + (0.1 * random.Normal()))]);
            return asset with { Mode = mode };
        }));
    }
}
