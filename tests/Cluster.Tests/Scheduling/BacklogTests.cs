using CsCheck;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;
using GridCV.Grains.Aggregator;

namespace GridCV.Cluster.Tests;

public sealed class BacklogTests
{
    private static readonly Dataset Data = new HeatSimulation(Assets: 40, Size: 6).Split().Train;
    private static readonly CellResult Any = CellResult.Failed("not computed");

    [Fact]
    public void Every_missing_cell_goes_out_once_and_once_more_for_each_loss() =>
        Gen.Select(Gen.Int, Gen.Int[1, 6], Gen.Int[1, 40], Gen.Double[0, 1]).Sample(
            (seed, siloCount, steps, stored) =>
            {
                var random = new Random(seed);
                var plan = Plan(steps);
                var owed = new int[plan.Cells.Count];
                for (var i = 0; i < owed.Length; i++)
                {
                    owed[i] = random.NextDouble() < stored && plan.Record(i, Any) ? 0 : 1;
                }

                var backlog = new Backlog(plan, [], recovering: false);
                var silos = Silos(siloCount);
                while (backlog.Take(silos[random.Next(siloCount)]) is { Count: > 0 } group)
                {
                    Assert.Single(group.DistinctBy(order => order.ToCell().Family));
                    group.ForEach(
                        order => Assert.Equal((plan.Cells[order.Index], 0), (order.ToCell(), --owed[order.Index])));
                    if (random.Next(10) == 0)
                    {
                        owed[group[0].Index]++;
                        backlog.Return(group[0].Index, suspect: false);
                    }
                }

                Assert.DoesNotContain(1, owed);
            },
            seed: "0000000000A1",
            iter: 50,
            threads: 1);

    [Fact]
    public void Silos_of_equal_speed_get_whole_families_and_folds_of_their_own()
    {
        var backlog = new Backlog(Plan(steps: 10), [], recovering: false);
        var silos = Silos(2);
        var groups =
            Enumerable.Range(0, 4 * 8).Select(turn => (Silo: turn % 2, Group: backlog.Take(silos[turn % 2]))).ToList();

        Assert.All(groups, taken => Assert.Equal(11, taken.Group.Count));
        var shared = groups.GroupBy(taken => taken.Group[0].Fold)
            .Count(fold => fold.DistinctBy(taken => taken.Silo).Count() > 1);
        Assert.InRange(shared, 0, 1);
    }

    [Fact]
    public void After_a_crash_the_suspects_are_the_first_missing_cells_and_those_with_tries()
    {
        var plan = Plan(steps: 40);
        Array.ForEach([0, 1, 2], index => plan.Record(index, Any));
        var backlog = new Backlog(plan, [plan.KeyOf(plan.Cells[1300])], recovering: true);
        var silo = new object();

        var orders = Enumerable.Range(0, plan.Cells.Count).SelectMany(_ => backlog.Take(silo));

        Assert.Equal(
            [.. Enumerable.Range(3, Backlog.SuspectsPerThread), 1300],
            orders.Where(o => o.Suspect).Select(o => o.Index));
    }

    private static JobPlan Plan(int steps) =>
        JobPlan.Create(Data, new Job(Fleet.Options with { Alphas = null, AlphaSteps = steps, Folds = 4 }));

    private static object[] Silos(int count) => [.. Enumerable.Range(0, count).Select(_ => new object())];
}
