using GridCV.Contracts;

namespace GridCV.Grains;

/// <summary>
/// Keeps work that kills its silo from killing them all. Nobody may be left to note such a death, so the try is written to the
/// store beforehand and struck out afterwards. What stays written is what crashed.
/// </summary>
internal sealed class CrashGuard(ISweepStore store) : IDisposable
{
    public const int MaxTries = 3;

    /// <summary>The key under which an aggregator's loading of the dataset is counted.</summary>
    public static readonly Guid Loading = new("00000000-0000-0000-0000-000000000001");

    /// <summary>The key under which the refit of the winner is counted.</summary>
    public static readonly Guid Finishing = new("00000000-0000-0000-0000-000000000002");

    private readonly SemaphoreSlim _alone = new(1);

    public static string Reason(string subject) =>
        $"{subject} took its silo down, or ran out of memory, {MaxTries} times running. Submit the sweep again to retry it.";

    /// <summary>Does the work on the calling thread, which it blocks. Null when the work has used up its tries.</summary>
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

        // From its second try a suspect runs apart from the others, so that only the guilty one collects more.
        _alone.Wait(cancellationToken);
        try
        {
            return Try(jobId, key, tries, work, cancellationToken);
        }
        finally
        {
            _alone.Release();
        }
    }

    public void Dispose() => _alone.Dispose();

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
            // Being stopped is no fault of the work's. The silo may be leaving, so there is one chance to say so.
            store.SetTriesAsync(jobId, key, earlier).GetAwaiter().GetResult();
            throw;
        }

        SetTries(0);
        return result;

        void SetTries(int tries) =>
            Retries.UntilCancelledAsync(() => store.SetTriesAsync(jobId, key, tries), cancellationToken).GetAwaiter().GetResult();
    }
}
