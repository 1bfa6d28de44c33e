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

    private static byte[] Bytes(SweepResult result) =>
        new JobOutcome(result with { Cells = result.Cells with { Reused = 0 } }, null).ToBytes();
}
