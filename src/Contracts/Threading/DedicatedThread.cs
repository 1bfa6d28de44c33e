namespace GridCV.Contracts.Threading;

/// <summary>
/// Long computations would stall grain calls and liveness probes on the thread pool, so they get a thread.
/// </summary>
internal static class DedicatedThread
{
    public static Task<T> Run<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
