using System.Runtime.CompilerServices;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;
using GridCV.Grains.Worker;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Cluster.Tests;

/// <summary>A silo that serves one job after another must not keep their datasets.</summary>
public sealed class DatasetLifetimeTests : IAsyncDisposable
{
    private static readonly SweepOptions OneRound = Fleet.Options with { RefineRounds = 0 };

    private readonly TempFolder _folder = new();
    private readonly EmbeddedJobClient _client;
    private volatile CellScript _script = new();

    public DatasetLifetimeTests() => _client = EmbeddedJobClient.Start(
        _folder.Root,
        threads: 2,
        services => services.AddSingleton<ICellEngine>(
            provider => new ScriptedEngine(provider.GetRequiredService<WorkCache>(), () => _script)));

    public async ValueTask DisposeAsync()
    {
        await _client.DisposeAsync();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(SweepState.Done)]
    [InlineData(SweepState.Failed)]
    [InlineData(SweepState.Cancelled)]
    public async Task The_dataset_is_collected_however_the_job_ends(SweepState end)
    {
        _script = new CellScript(
            Milliseconds: end == SweepState.Cancelled ? int.MaxValue : 0,
            Mishap: end == SweepState.Failed ? Mishap.EveryCellFails : Mishap.None);
        using var stop = new CancellationTokenSource();
        var dataset = Start(stop.Token);
        if (end == SweepState.Cancelled)
        {
            await Until("it has begun", async () => await _client.ListAsync(Token) is [{ Round: 1 }]);
            await stop.CancelAsync();
        }

        await Until("it has ended", async () => await _client.ListAsync(Token) is [var job] && job.State == end);
        await Until("the dataset is collected", () => Task.FromResult(IsCollected(dataset)), TimeSpan.FromSeconds(20));
    }

    [Fact]
    public async Task A_job_goes_on_while_any_caller_waits_for_it()
    {
        _script = new CellScript(Milliseconds: int.MaxValue);
        using var stop = new CancellationTokenSource();
        var leaving = _client.Start(Fleet.Data, OneRound, stop.Token);
        var staying = _client.Start(Fleet.Data, OneRound, Token);
        await Until("it has begun", async () => await _client.ListAsync(Token) is [{ Round: 1 }]);

        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => leaving);
        _script = new CellScript();

        Assert.Equal(Fleet.FirstRound, (await staying.WaitAsync(Generous, Token)).Sweep!.Cells.Total);
    }

    private static bool IsCollected(WeakReference reference)
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        return !reference.IsAlive;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private WeakReference Start(CancellationToken cancellationToken)
    {
        var dataset = new HeatSimulation(Assets: 40, Size: 6).Split().Train;
        _client.Start(dataset, OneRound, cancellationToken).Ignore();
        return new WeakReference(dataset);
    }
}
