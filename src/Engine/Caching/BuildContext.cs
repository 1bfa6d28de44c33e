using GridCV.Engine.Numerics;

namespace GridCV.Engine.Caching;

/// <summary>
/// The resources for building one cache entry: pooled memory, and the threads that are waiting for the entry.
/// </summary>
/// <param name="take">Gives uninitialised lanes, which stay valid as long as the entry is cached.</param>
internal sealed class BuildContext(Func<int, LaneBuffer> take)
{
    private readonly Queue<Task> _steps = new();
    private bool _closed;

    /// <summary>For work outside a cache: new memory, and no other threads.</summary>
    public static BuildContext Plain => new(length => new LaneBuffer(length));

    /// <summary>Only the thread that builds the entry may call this.</summary>
    public LaneBuffer Take(int length) => take(length);

    /// <summary>A parallel loop, run by this thread and by any that call <see cref="Help"/>.</summary>
    public void For(int count, Action<int> step)
    {
        // Many short steps are run in blocks, as a task for each would cost more than the step.
        const int MaxTasks = 64;
        Task[] steps = [.. Enumerable.Range(0, count).Chunk(1 + (count / MaxTasks))
            .Select(block => new Task(() => Array.ForEach(block, step)))];
        lock (_steps)
        {
            Array.ForEach(steps, _steps.Enqueue);
            Monitor.PulseAll(_steps);
        }

        RunSteps(untilClosed: false);
        Task.WhenAll(steps).GetAwaiter().GetResult();
    }

    /// <summary>A function of each item, computed as in <see cref="For"/>.</summary>
    public TResult[] Map<TItem, TResult>(IReadOnlyList<TItem> items, Func<TItem, TResult> function)
    {
        var results = new TResult[items.Count];
        For(items.Count, index => results[index] = function(items[index]));
        return results;
    }

    /// <summary>Runs steps as they are queued, and returns once the context is closed.</summary>
    public void Help() => RunSteps(untilClosed: true);

    public void Close()
    {
        lock (_steps)
        {
            _closed = true;
            Monitor.PulseAll(_steps);
        }
    }

    private void RunSteps(bool untilClosed)
    {
        while (NextStep(untilClosed) is { } step)
        {
            step.RunSynchronously(TaskScheduler.Default);
        }
    }

    private Task? NextStep(bool wait)
    {
        lock (_steps)
        {
            while (wait && !_closed && _steps.Count == 0)
            {
                Monitor.Wait(_steps);
            }

            return _steps.TryDequeue(out var step) ? step : null;
        }
    }
}
