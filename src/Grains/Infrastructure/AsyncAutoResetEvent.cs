using GridCV.Contracts.Threading;

namespace GridCV.Grains.Infrastructure;

/// <summary>An auto-reset event for one waiter. If it is set before the wait begins, the wait ends at once.</summary>
internal sealed class AsyncAutoResetEvent
{
    private TaskCompletionSource _set = NewSource();

    public void Set() => Volatile.Read(ref _set).TrySetResult();

    /// <summary>Waits until the event is set or the time is up. The caller then checks its own condition.</summary>
    public async Task WaitAsync(TimeSpan timeout)
    {
        await _set.Task.WaitAtMostAsync(timeout);
        if (_set.Task.IsCompleted)
        {
            Volatile.Write(ref _set, NewSource());
        }
    }

    private static TaskCompletionSource NewSource() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
