using GridCV.Engine;
using GridCV.Formats.Context;

namespace GridCV.Workflows.Events;

/// <summary>The caller's progress receiver and cancellation token, which every step of a workflow needs.</summary>
internal sealed class WorkflowContext(IProgress<WorkflowEvent>? progress, CancellationToken cancellationToken)
{
    public CancellationToken CancellationToken => cancellationToken;

    /// <summary>Reports an event, unless the workflow has been cancelled and may have returned already.</summary>
    public void Report(WorkflowEvent happening)
    {
        if (!cancellationToken.IsCancellationRequested)
        {
            progress?.Report(happening);
        }
    }

    public void Notify(params IEnumerable<string> notices)
    {
        foreach (var notice in notices)
        {
            Report(new NoticeEvent(OptionKey.Spell(notice)));
        }
    }

    /// <summary>Reports the notices of reading a fleet, among which are its cautions.</summary>
    public void Notify(IEnumerable<string> notices, Fleet fleet)
    {
        var cautions = fleet.Cautions.Select(caution => caution.ToString()).ToList();
        Notify(notices.Except(cautions));
        cautions.ForEach(caution => Report(new NoticeEvent(caution, isCaution: true)));
    }

    /// <summary>A receiver for a lower layer's progress, which reports each value as an event.</summary>
    public IProgress<T> ProgressOf<T>(Func<T, WorkflowEvent> toEvent) => new Adapter<T>(this, toEvent);

    /// <summary>
    /// Runs blocking work on another thread. Cancellation ends the wait at once, even if the work has not noticed it.
    /// </summary>
    public Task<T> RunAsync<T>(Func<T> work) => Task.Run(work, cancellationToken).WaitAsync(cancellationToken);

    private sealed class Adapter<T>(WorkflowContext context, Func<T, WorkflowEvent> toEvent) : IProgress<T>
    {
        public void Report(T value) => context.Report(toEvent(value));
    }
}
