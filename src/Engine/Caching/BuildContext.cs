namespace GridCV.Engine;

/// <summary>What shared work is made with: memory that earlier work has left, and the threads that are waiting for it.</summary>
/// <param name="take">Gives lanes, holding whatever was there before, for as long as the work is kept.</param>
internal sealed class BuildContext(Func<int, LaneBuffer> take)
{
    private readonly Queue<Task> _steps = new();
    private bool _closed;

    /// <summary>For work outside a cache: new memory, and no helpers.</summary>
    public static BuildContext Plain => new(length => new LaneBuffer(length));

    /// <summary>Only the thread that makes the work may call this.</summary>
    public LaneBuffer Take(int length) => take(length);

    /// <summary>Runs the steps in any order, on this thread and on any that come to help.</summary>
    public void For(int count, Action<int> step)
    {
        Task[] steps = [.. Enumerable.Range(0, count).Select(index => new Task(() => step(index)))];
        lock (_steps)
        {
            Array.ForEach(steps, _steps.Enqueue);
            Monitor.PulseAll(_steps);
        }

        RunSteps(untilClosed: false);
        Task.WhenAll(steps).GetAwaiter().GetResult();
    }

    /// <summary>Takes a share of the steps, and returns when the work has ended.</summary>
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
