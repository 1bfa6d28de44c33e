using GridCV.Contracts.Transport;

namespace GridCV.Grains.Store;

/// <summary>
/// Poison-message handling, so that work that crashes one silo cannot go on to crash them all. A crashed process cannot
/// record its own failure, so the count of tries is raised in the store before the work and cleared after it. A count
/// that remains therefore means a crash, and work that reaches <see cref="MaxTries"/> is not run again.
/// </summary>
internal sealed class CrashGuard(ISweepStore store) : IDisposable
{
    public const int MaxTries = 3;

    /// <summary>The key under which an aggregator's loading of the dataset is counted.</summary>
    public static readonly Guid Loading = new("00000000-0000-0000-0000-000000000001");

    /// <summary>The key under which the refit of the winner is counted.</summary>
    public static readonly Guid Refitting = new("00000000-0000-0000-0000-000000000002");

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
        SetTries(earlier + 1);
        T result;
        try
        {
            result = work();
        }
        catch (OperationCanceledException)
        {
            // Cancellation does not count as a try. The silo may be leaving, so this write is not retried.
            store.SetTriesAsync(jobId, key, earlier).GetAwaiter().GetResult();
            throw;
        }

        SetTries(0);
        return result;

        void SetTries(int tries) =>
            Retries.UntilCancelledAsync(() => store.SetTriesAsync(jobId, key, tries), cancellationToken)
                .GetAwaiter()
                .GetResult();
    }
}
