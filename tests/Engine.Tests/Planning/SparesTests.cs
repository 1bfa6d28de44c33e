using GridCV.Engine.Planning;
using static GridCV.Engine.Tests.PlanFleets;

namespace GridCV.Engine.Tests;

/// <summary>The spares that are promised, against those that a simulated plant uses when it follows the plan.</summary>
public sealed class SparesTests(ITestOutputHelper output)
{
    private const int Every = 4, Horizon = 80, Machines = 60, Models = 20, PlantsEach = 4;

    [Theory]
    [InlineData("wear", 0)]
    [InlineData("wear, a third censored", 2)]
    [InlineData("age", 0)]
    [InlineData("chance", 0)]
    public void The_interval_holds_nine_in_ten_futures(string kind, int lead)
    {
        Dataset Fleet(int assets, int seed) => kind switch
        {
            "age" => Useless(assets, seed, shape: 3),
            "chance" => Useless(assets, seed, shape: 1),
            _ => Wearing(assets, seed),
        };

        var random = new Random(0);
        var results = new List<(Estimate Promised, int Used)>();
        foreach (var seed in Enumerable.Range(1, Models))
        {
            var training = Fleet(120, seed).CensoredAt(_ => lead > 0 ? random.Next(1, 110) : int.MaxValue);
            var model = Fleets.Sweep(training, Quick).Model;
            var stock = Fleet(300, 1000 + seed);
            var planner = model.Planner(stock, ratio: 10, Every, lead);
            var due = model.History(stock).ToDictionary(
                history => history[0].Asset,
                history => WorkList.Of(planner, history, null).Select(d => d.Visit == 0).ToList());
            for (var plant = 0; plant < PlantsEach; plant++)
            {
                var running = random.GetItems(stock.Assets.ToArray(), 4 * Machines).DistinctBy(asset => asset.Name)
                    .Select(asset => (Asset: asset, Age: random.Next(1, 45))).Where(one => one.Age < one.Asset.Life)
                    .Take(Machines).ToList();
                var now = model.Predict(stock.With(running.Select(one => one.Asset.FirstFrames(one.Age))));
                var decisions = WorkList.Of(planner, now, null);
                var spares = new SparesSimulation(model, planner, decisions, Horizon).Run(Fleets.Token);
                List<double> renewals = [.. running.SelectMany(one => Renewals(one.Asset, -one.Age))];
                results.AddRange(spares.Where(one => one.Until >= Horizon / 5)
                    .Select(one => (one.Parts, renewals.Count(time => time <= one.Until))));
            }

            // The plant asks for the plan at every visit, and takes each new part from the stock.
            IEnumerable<double> Renewals(Asset part, double installed)
            {
                while (installed < Horizon)
                {
                    var end = installed + part.Life!.Value;
                    var first = installed < 0 ? 0 : Every * (Math.Floor(installed / Every) + 1);
                    for (var visit = first; visit + lead < end; visit += Every)
                    {
                        end = due[part.Name].ElementAtOrDefault((int)(visit - installed) - 1) ? visit + lead : end;
                    }

                    yield return installed = end;
                    part = stock.Assets[random.Next(stock.Assets.Count)];
                }
            }
        }

        var held = results.Average(one => one.Promised.Lower <= one.Used && one.Used <= one.Promised.Upper ? 1.0 : 0);
        var ratio = results.Sum(one => one.Promised.Value) / results.Sum(one => one.Used);
        output.WriteLine($"{kind}: the interval held {held:P1}, and the expected number was {ratio:F3} of that used");
        Assert.InRange(held, 0.85, 0.95);
        Assert.InRange(ratio, 0.95, 1.05);
    }
}
