using GridCV.Engine.Jobs;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;

namespace GridCV.Cluster.Tests;

public sealed class HeadStartTests
{
    private readonly JobInput _input = new(Fleet.Data, new Job(Fleet.Options));
    private readonly JobPlan _plan;

    public HeadStartTests() => _plan = JobPlan.Create(_input.Dataset, _input.Job);

    [Fact]
    public async Task Cells_that_were_computed_early_are_not_computed_again_and_have_the_same_bytes()
    {
        var counted = new ScriptedEngine(new WorkCache(), () => new CellScript());
        var engine = new HeadStartEngine(counted);
        await engine.Begin(_input, _plan, threads: 2, Token);

        var run = engine.Open(_input, Token);
        var plain = new CellEngine(new WorkCache()).Open(_input, Token);

        Assert.All(_plan.Cells, cell => Assert.Equal(plain(cell).ToBytes(), run(cell).ToBytes()));
        Assert.Equal(Fleet.FirstRound, counted.Computed);
    }

    [Fact]
    public async Task An_early_exception_reaches_the_grain_that_asks_for_the_cell()
    {
        var script = new CellScript(Mishap: Mishap.Throws);
        var engine = new HeadStartEngine(new ScriptedEngine(new WorkCache(), () => script));
        await Assert.ThrowsAsync<InvalidOperationException>(() => engine.Begin(_input, _plan, threads: 1, Token));

        script = new CellScript();
        var run = engine.Open(_input, Token);
        Assert.Throws<InvalidOperationException>(() => _plan.Cells.Select(run).ToList());
    }
}
