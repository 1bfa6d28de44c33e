using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using GridCV.Contracts.Messages;
using GridCV.Grains.Store;

namespace GridCV.Cluster.Tests;

public sealed class CrashGuardTests : IDisposable
{
    private readonly CancellationTokenSource _job = new();
    private readonly CountingStore _store;
    private readonly CrashGuard _guard;

    public CrashGuardTests()
    {
        var store = DispatchProxy.Create<ISweepStore, CountingStore>();
        _store = (CountingStore)store;
        _guard = new CrashGuard(store);
    }

    public void Dispose()
    {
        _guard.Dispose();
        _job.Dispose();
    }

    [Fact]
    public async Task Work_that_ends_while_the_store_is_away_gives_its_result_and_is_not_counted()
    {
        _store.Tries = 2;

        var result = Run(() =>
        {
            Assert.Equal(3, _store.Tries);
            _store.IsAway = true;
            return "done";
        });
        await _job.CancelAsync();
        _store.IsAway = false;

        Assert.Equal("done", result);
        await Waits.Until("the count is cleared", () => _store.Tries == 0);
    }

    [Fact]
    public void A_try_that_is_cancelled_while_it_is_being_counted_is_taken_back()
    {
        _store.Tries = 2;
        _store.AfterWrite = () =>
        {
            _store.AfterWrite = null;
            _job.Cancel();
            throw new StoreUnavailableException("The answer was lost.");
        };

        Assert.ThrowsAny<OperationCanceledException>(() => Run(() => "done"));

        Assert.Equal(2, _store.Tries);
    }

    [Fact]
    public void Work_that_runs_out_of_memory_every_time_is_given_up()
    {
        for (var tries = 0; tries < CrashGuard.MaxTries; tries++)
        {
            Assert.Throws<InsufficientMemoryException>(() => Run(() => throw new InsufficientMemoryException()));
        }

        Assert.Null(Run(() => "done"));
    }

    private string? Run(Func<string> work) => _guard.Run("job", CrashGuard.Loading, work, _job.Token);

    /// <summary>The part of a store that counts the tries of one piece of work.</summary>
    [SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives a class from it.")]
    internal class CountingStore : DispatchProxy
    {
        public int Tries { get; set; }

        public bool IsAway { get; set; }

        public Action? AfterWrite { get; set; }

        protected override object Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            if (IsAway)
            {
                throw new StoreUnavailableException("The store is away.");
            }

            if (targetMethod!.Name == nameof(ISweepStore.ReadTriesAsync))
            {
                return Task.FromResult(new Dictionary<Guid, int> { [CrashGuard.Loading] = Tries });
            }

            Tries = (int)args![2]!;
            AfterWrite?.Invoke();
            return Task.CompletedTask;
        }
    }
}
