using GridCV.Client;
using GridCV.Client.Jobs;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Workflows.Events;

namespace GridCV.Workflows.Sweeping;

/// <summary>
/// The place where one sweep or study is computed. It starts up in the background, while its caller reads the data.
/// </summary>
internal abstract class JobHost(WorkflowContext context) : IAsyncDisposable
{
    protected WorkflowContext Context => context;

    protected IProgress<double> UploadProgress => context.ProgressOf<double>(fraction => new UploadEvent(fraction));

    /// <summary>Submits the job, reports its notices and its progress, and returns what it found.</summary>
    public async Task<JobOutcome> RunAsync(PlannedJob job)
    {
        var earlyNotices = job.Plan.Notices.ToList();
        Announce(job);
        var client = await GetClientAsync().ConfigureAwait(false);
        var statuses = context.ProgressOf<SweepStatus>(status => new StatusEvent(status));
        var outcome = await client.RunAsync(job, statuses, UploadProgress, context.CancellationToken)
            .ConfigureAwait(false);

        var notices = outcome.Sweep?.Notices ?? outcome.Study!.Notices;
        context.Notify(notices.Select(OptionKey.Spell).Except(earlyNotices.Select(OptionKey.Spell)));
        return outcome;
    }

    public abstract ValueTask DisposeAsync();

    /// <summary>Gives the client once it can take a job. It is called only for a job that passed every check.</summary>
    protected abstract Task<JobClient> GetClientAsync();

    protected void Announce(PlannedJob job)
    {
        context.Notify(job.Plan.Notices);
        context.Report(new SubmittingEvent(job.Plan.Id));
    }
}
