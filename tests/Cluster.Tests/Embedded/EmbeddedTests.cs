using GridCV.Engine.Jobs;
using GridCV.Grains.Worker;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Cluster.Tests;

public sealed class EmbeddedTests : IDisposable
{
    private static readonly SweepOptions OneRound = Fleet.Options with { RefineRounds = 0 };

    private readonly TempFolder _folder = new();
    private readonly ScriptedEngine _engine;
    private volatile CellScript _script = new();

    public EmbeddedTests() => _engine = new ScriptedEngine(new WorkCache(), () => _script);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_grains_give_what_the_engine_alone_gives_on_any_number_of_threads()
    {
        var alone = Fleet.Csv(LocalSweep.Run(Fleet.Data, Fleet.Options, Token));
        Assert.Equal(alone, await Fleet.Expected);
        Assert.Equal(alone, Fleet.Csv(await RunAsync(Fleet.Options, threads: 1)));
        Assert.Equal(Fleet.Cells, _engine.Computed);
    }

    [Fact]
    public async Task An_interrupted_sweep_resumes_and_a_finished_one_computes_nothing()
    {
        _script = new CellScript(int.MaxValue, RefinementOnly: true);
        await using (var silo = Start())
        {
            using var stop = new CancellationTokenSource();
            var running = silo.Start(Fleet.Data, Fleet.Options, stop.Token);
            await Until("round 2 begins", async () => await silo.ListAsync(Token) is [{ Round: 2 }]);
            var status = Assert.Single(await silo.ListAsync(Token));
            await stop.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
            Assert.Equal((Fleet.Cells, Fleet.FirstRound, 0), (status.Total, status.Done, status.Reused));
            Assert.NotNull(status.Best);
        }

        _script = new CellScript();
        var resumed = await RunAsync(Fleet.Options);
        var again = await RunAsync(Fleet.Options);

        Assert.Equal(
            [Fleet.FirstRound, Fleet.Cells, Fleet.Cells], [resumed.Cells.Reused, again.Cells.Reused, _engine.Computed]);
        Assert.Equal(await Fleet.Expected, Fleet.Csv(resumed));
        Assert.Equal(await Fleet.Expected, Fleet.Csv(again));
    }

    [Fact]
    public async Task A_wider_grid_computes_only_its_new_cells_and_other_data_reuses_none()
    {
        await RunAsync(OneRound with { P3 = [1] });
        Assert.Equal(
            new CellCounts(Fleet.FirstRound, Reused: Fleet.FirstRound / 2, Failed: 0),
            (await RunAsync(OneRound)).Cells);
        Assert.Equal(Fleet.FirstRound, _engine.Computed);

        var longerLived = Fleet.Data.With(
            Fleet.Data.Assets.Select((asset, i) => i == 0 ? asset with { Life = asset.Life + 1 } : asset));
        await using var silo = Start();
        Assert.Equal(0, (await silo.RunAsync(longerLived, OneRound)).Cells.Reused);
        Assert.Equal(2 * Fleet.FirstRound, _engine.Computed);
    }

    [Fact]
    public async Task A_folder_takes_one_sweep_at_a_time_and_other_folders_are_not_disturbed()
    {
        using var elsewhere = new TempFolder();
        await using var first = Start();
        await using var second = EmbeddedJobClient.Start(elsewhere.Root, threads: 1);

        Assert.Contains(
            "Another sweep is running", Assert.Throws<InputException>(() => Start()).Message, StringComparison.Ordinal);
        var results = await Task.WhenAll(
            first.RunAsync(Fleet.Data, OneRound), second.RunAsync(Fleet.Data, OneRound));
        Assert.Equal(Fleet.Csv(results[0]), Fleet.Csv(results[1]));
        Assert.All(results, result => Assert.Equal(0, result.Cells.Reused));
    }

    [Theory]
    [InlineData(false, "scripted failure", 1)]
    [InlineData(true, "ran out of memory", 0)]
    public async Task A_failed_cell_cannot_win_and_is_tried_again_only_if_the_machine_was_at_fault(
        bool machine, string reason, int later)
    {
        _script = new CellScript(Mishap: machine ? Mishap.RunsOutOfMemory : Mishap.Fails);
        var result = await RunAsync(OneRound);

        var failed = Assert.Single(result.Candidates, candidate => candidate.Failure is not null);
        Assert.Contains(reason, failed.Failure, StringComparison.Ordinal);
        Assert.NotEqual(failed.Candidate, result.Best.Candidate);
        Assert.Equal(new CellCounts(Fleet.FirstRound, Reused: 0, Failed: 1), result.Cells);

        _script = new CellScript();
        Assert.Equal(later, (await RunAsync(OneRound)).Cells.Failed);
    }

    [Fact]
    public async Task A_sweep_with_no_candidate_left_fails_and_says_why()
    {
        _script = new CellScript(Mishap: Mishap.EveryCellFails);
        var failure = await Assert.ThrowsAsync<FitException>(() => RunAsync(OneRound));
        Assert.Contains("scripted failure", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_small_sweep_ends_while_a_large_one_that_came_first_has_hardly_begun()
    {
        _script = new CellScript(Milliseconds: 200, RefinementOnly: true);
        await using var silo = Start(threads: 1);
        using var stop = new CancellationTokenSource();
        var large = silo.Start(Fleet.Data, OneRound with { Alphas = null, AlphaSteps = 1000 }, stop.Token);
        await Until("it is under way", () => _engine.Computed > 1);
        var before = _engine.Computed;

        var small = await silo.RunAsync(Fleet.Data, OneRound with { P1 = [2], P2 = [2], P3 = [2], Alphas = [1] });

        Assert.Equal(3, small.Cells.Total);
        Assert.InRange(_engine.Computed - before, 3, 200);
        Assert.False(large.IsCompleted);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => large);
    }

    [Fact]
    public async Task A_damaged_store_is_named_and_left_alone()
    {
        var text = new string('x', 5000);
        await File.WriteAllTextAsync(_folder[EmbeddedSilo.StoreFile], text, Token);

        var refusal = await Assert.ThrowsAsync<InputException>(() => RunAsync(OneRound));

        Assert.Contains($"{_folder[EmbeddedSilo.StoreFile]} is damaged", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(text, await File.ReadAllTextAsync(_folder[EmbeddedSilo.StoreFile], Token));
    }

    private EmbeddedJobClient Start(int threads = 2) =>
        EmbeddedJobClient.Start(_folder.Root, threads, services => services.AddSingleton<ICellEngine>(_engine));

    private async Task<SweepResult> RunAsync(SweepOptions options, int threads = 2)
    {
        await using var silo = Start(threads);
        return await silo.RunAsync(Fleet.Data, options);
    }
}
