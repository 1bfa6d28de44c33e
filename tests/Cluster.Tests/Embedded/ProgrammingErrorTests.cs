using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Sql;
using GridCV.Grains.Worker;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Cluster.Tests;

public sealed class ProgrammingErrorTests : IDisposable
{
    private static readonly SweepOptions OneRound = Fleet.Options with { RefineRounds = 0 };

    private readonly TempFolder _folder = new();
    private readonly ScriptedEngine _engine;
    private volatile CellScript _script = new();

    public ProgrammingErrorTests() => _engine = new ScriptedEngine(new WorkCache(), () => _script);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(nameof(Mishap.Throws))]
    [InlineData(nameof(Mishap.ThrowsOnOpening))]
    public async Task An_unexpected_exception_fails_the_sweep_is_logged_with_its_stack_and_is_not_stored(string mishap)
    {
        _script = new CellScript(Mishap: Enum.Parse<Mishap>(mishap));
        var failure = await Assert.ThrowsAsync<FitException>(RunAsync);

        var log = _folder[EmbeddedSilo.ErrorFile];
        Assert.Contains("InvalidOperationException: scripted bug", failure.Message, StringComparison.Ordinal);
        Assert.Contains($"The stack trace is in {log}.", failure.Message, StringComparison.Ordinal);
        Assert.Contains("at GridCV.TestSilo.ScriptedEngine", File.ReadAllText(log), StringComparison.Ordinal);

        _script = new CellScript();
        Assert.Equal(0, (await RunAsync()).Cells.Failed);
    }

    [Fact]
    public async Task An_exception_that_a_silo_of_the_first_release_reports_as_a_result_fails_the_sweep()
    {
        _script = new CellScript(Mishap: Mishap.FailsAsFirstRelease);
        var failure = await Assert.ThrowsAsync<FitException>(RunAsync);
        Assert.Contains("scripted bug", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_exception_that_the_first_release_stored_as_a_result_is_computed_again_once()
    {
        var clean = Fleet.Csv(await RunAsync());
        await using (var store = new SqliteConnection($"Data Source={_folder[EmbeddedSilo.StoreFile]};Pooling=false"))
        {
            await store.OpenAsync(Token);
            var stored = CellResult.Failed("IndexOutOfRangeException: Index was outside the bounds of the array.");
            await new SqlSession(store, Token).ExecuteAsync(
                "UPDATE gridcv_cells SET result = @p0 WHERE rowid <= 2", stored.ToBytes());
        }

        Assert.Equal(clean, Fleet.Csv(await RunAsync()));
        Assert.Equal(Fleet.FirstRound, (await RunAsync()).Cells.Reused);
        Assert.Equal(Fleet.FirstRound + 2, _engine.Computed);
        Assert.False(File.Exists(_folder[EmbeddedSilo.ErrorFile]));
    }

    private async Task<SweepResult> RunAsync()
    {
        await using var client =
            EmbeddedJobClient.Start(_folder.Root, threads: 2, services => services.AddSingleton<ICellEngine>(_engine));
        return await client.RunAsync(Fleet.Data, OneRound);
    }
}
