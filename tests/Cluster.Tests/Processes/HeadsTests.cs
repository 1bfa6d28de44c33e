using GridCV.Engine.Jobs;

namespace GridCV.Cluster.Tests;

public sealed class HeadsTests(SharedPostgres postgres)
{
    [Fact]
    public async Task The_heads_are_shared_among_silos_and_give_the_model_of_one_thread_after_a_silo_has_left()
    {
        var options = new SweepOptions { P1 = [2], P2 = [2], P3 = [2], Alphas = [0.5], RefineRounds = 0, Folds = 3 };
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        var (leaving, staying) = await cluster.StartTwoAsync();
        var id = await cluster.Client(leaving).SubmitAsync(Fleet.Data, options, Token);
        await Until("both have computed head cells", async () =>
            await leaving.MetricAsync("cells_computed_total") > options.Folds
            && await staying.MetricAsync("cells_computed_total") > options.Folds);

        leaving.Signal("TERM");
        await leaving.EndAsync();
        cluster.Script(new CellScript());

        var result = await cluster.Client(staying).ResultAsync(id);
        var alone = LocalSweep.Run(Fleet.Data, new Job(options), threads: 1, Token).Sweep!;
        Assert.Equal(alone.Cells.Total, await cluster.CountAsync("cells"));
        Assert.Equal(Bytes(alone), Bytes(result));
    }

    [Fact]
    public async Task A_cell_that_two_candidates_come_to_is_reported_for_both_and_is_not_sent_again()
    {
        var small = new SweepOptions
        {
            P1 = [1, 2],
            P2 = [1],
            P3 = [1, 2],
            Alphas = [0.9, 1],
            RefineRounds = 0,
            Folds = 3,
            Heads = [HeadKind.Landmark],
        };
        var options = Enumerable.Range(0, 50).Select(seed => small with { Fit = new() { Seed = seed } })
            .First(RepeatsACell);
        using var cluster = new TestCluster(postgres.Server, new CellScript(Milliseconds: 20));
        var silo = cluster.Start();
        await silo.ReadyAsync();

        await cluster.Client(silo).ResultAsync(await cluster.Client(silo).SubmitAsync(Fleet.Data, options, Token));

        Assert.Equal(0, await silo.MetricAsync("cells_resent_total"));
    }

    /// <summary>Whether the round after the grid has a cell twice.</summary>
    private static bool RepeatsACell(SweepOptions options)
    {
        var plan = JobPlan.Create(Fleet.Data, new Job(options));
        using var runner = new CellRunner(Fleet.Data, new Job(options), new WorkCache());
        foreach (var (index, cell) in plan.Cells.Index())
        {
            plan.Record(index, runner.Run(cell, Token));
        }

        return plan.Advance() && plan.Cells.Distinct().Count() < plan.Cells.Count;
    }

    private static byte[] Bytes(SweepResult result) =>
        new JobOutcome(result with { Cells = result.Cells with { Reused = 0 } }, null).ToBytes();
}
