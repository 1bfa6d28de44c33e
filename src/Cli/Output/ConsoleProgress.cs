using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Workflows;

namespace GridCV.Cli.Output;

/// <summary>Shows a workflow's progress and notices on standard error.</summary>
internal sealed class ConsoleProgress : IProgress<WorkflowEvent>
{
    // Less than this is read too quickly for a status line to be of use.
    private const int MinShownMegabytes = 32;

    private readonly SweepProgress _sweep = new(TimeProvider.System);
    private string? _jobId;

    /// <summary>Runs a workflow with its progress shown, and removes the status line afterwards.</summary>
    public static async Task<T> ShowAsync<T>(Func<ConsoleProgress, Task<T>> workflow)
    {
        try
        {
            return await workflow(new ConsoleProgress());
        }
        finally
        {
            Terminal.Status("");
        }
    }

    /// <summary>Runs a workflow that computes a job. If it is interrupted, says how to carry on.</summary>
    public static Task<T> ShowJobAsync<T>(ComputeOptions compute, Func<ConsoleProgress, Task<T>> workflow) =>
        ShowAsync(async progress =>
        {
            try
            {
                return await workflow(progress);
            }
            catch (OperationCanceledException) when (progress._jobId is { } id)
            {
                Terminal.Status("");
                Terminal.Progress(compute.Cluster is null
                    ? "Interrupted. Finished cells are kept: run the same command to resume."
                    : "Interrupted. The cluster goes on with what it was given: run the same command to rejoin it, "
                        + $"or 'gridcv cancel {id}' to stop it.");
                throw;
            }
        });

    public void Report(WorkflowEvent value)
    {
        switch (value)
        {
            case NoticeEvent { IsCaution: true } caution:
                Terminal.Warning(caution.Text);
                break;
            case NoticeEvent notice:
                Terminal.Notice(notice.Text);
                break;
            case ReadingEvent reading when Terminal.CanRedraw && reading.Progress.Bytes >> 20 >= MinShownMegabytes:
                Terminal.Status($"Reading: {reading.Progress.Bytes >> 20:N0} MB");
                break;
            case TrainingDataEvent read:
                Terminal.Status("");
                Terminal.Progress(Describe(read.Dataset));
                break;
            case SubmittingEvent submitting:
                _jobId = submitting.Id;
                break;
            case UploadEvent upload when Terminal.CanRedraw:
                Terminal.Status($"Sending the data: {100 * upload.Fraction:F0}%");
                break;
            case StatusEvent change:
                _sweep.Show(change.Status);
                break;
        }
    }

    private static string Describe(Dataset dataset)
    {
        var assets = Words.GroupedCount(dataset.Assets.Count, "asset");
        var censored = dataset.Assets.Count(asset => !asset.Failed);
        var running = censored > 0 ? $" ({censored:N0} still running)" : "";
        var frame = dataset.Channels is { } channels
            ? Words.GroupedCount(channels.Count, "channel")
            : $"{dataset.Rows} x {dataset.Columns}";
        return $"Read {assets}{running}, with up to {Words.GroupedCount(dataset.Frames, "frame")} of {frame}.";
    }
}
