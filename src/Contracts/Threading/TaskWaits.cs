namespace GridCV.Contracts.Threading;

internal static class TaskWaits
{
    /// <summary>Waits until the task ends or the time is up. It never throws, even when the task fails.</summary>
    public static async Task WaitAtMostAsync(this Task task, TimeSpan timeout) =>
        await task.WaitAsync(timeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
}
