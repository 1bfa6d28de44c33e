using GridCV.Contracts.Threading;
using GridCV.Contracts.Transport;

namespace GridCV.Grains.Store;

/// <summary>
/// Poison-message handling, so that work that crashes one silo cannot go on to crash them all. A crashed process cannot
/// record its own failure, so the count of tries is raised in the store before the work and cleared after it. A count
/// that remains therefore means a crash, and work that reaches <see cref="MaxTries"/> is not run again.
/// </summary>
internal sealed class CrashGuard(ISweepStore store) : IDisposable
{
    /// <summary>
    /// A silo that is killed from outside leaves the same trace as one that the work crashed. Where silos are lost
    /// every few seconds, that happens to sound work three times in a row.
    /// </summary>
    public const int MaxTries = 5;

    /// <summary>The key under which an aggregator's loading of the dataset is counted.</summary>
    public static readonly Guid Loading = new("00000000-0000-0000-0000-000000000001");

    /// <summary>The key under which the refit of the winner is counted.</summary>
    public static readonly Guid Refitting = new("00000000-0000-0000-0000-000000000002");

    /// <summary>How long ended work waits for its count to be lowered. The write then goes on alone.</summary>
    private static readonly TimeSpan LoweringWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LoweringTimeout = TimeSpan.FromMinutes(1);

    private readonly SemaphoreSlim _isolation = new(1);

    public static string Reason(string subject) =>
        $"{subject} took its silo down, or ran out of memory, {MaxTries} times running. Submit the sweep "
        + "again to retry it.";

    /// <summary>
    /// Does the work on the calling thread, which it blocks. Null when the work has used up its tries.
    /// </summary>
    public T? Run<T>(string jobId, Guid key, Func<T> work, CancellationToken cancellationToken)
        where T : class
    {
        var tries = Retries.UntilCancelledAsync(() => store.ReadTriesAsync(jobId, key), cancellationToken)
            .GetAwaiter().GetResult().GetValueOrDefault(key);
        if (tries >= MaxTries)
        {
            return null;
        }

        if (tries == 0)
        {
            return Try(jobId, key, tries, work, cancellationToken);
        }

        // Work that has been in a crash runs one piece at a time, so that the next crash is counted against only one.
        _isolation.Wait(cancellationToken);
        try
        {
            return Try(jobId, key, tries, work, cancellationToken);
        }
        finally
        {
            _isolation.Release();
        }
    }

    public void Dispose() => _isolation.Dispose();

    private T Try<T>(string jobId, Guid key, int earlier, Func<T> work, CancellationToken cancellationToken)
    {
        try
        {
            SetTriesAsync(jobId, key, earlier + 1, cancellationToken).GetAwaiter().GetResult();
            var result = work();
            Lower(0);
            return result;
        }
        catch (OperationCanceledException)
        {
            // Cancellation does not count as a try.
            Lower(earlier);
            throw;
        }

        void Lower(int tries) => LowerAsync(jobId, key, tries).WaitAtMostAsync(LoweringWait).GetAwaiter().GetResult();
    }

    /// <summary>Lowers a count through an outage of the store, even if the job closes meanwhile.</summary>
    private async Task LowerAsync(string jobId, Guid key, int tries)
    {
        using var timeout = new CancellationTokenSource(LoweringTimeout);
        await SetTriesAsync(jobId, key, tries, timeout.Token);
    }

    private Task SetTriesAsync(string jobId, Guid key, int tries, CancellationToken cancellationToken) =>
        Retries.UntilCancelledAsync(() => store.SetTriesAsync(jobId, key, tries), cancellationToken);
}
