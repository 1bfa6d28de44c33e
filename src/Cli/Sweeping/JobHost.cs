using GridCV.Client;
using GridCV.Engine;

namespace GridCV.Cli;

/// <summary>Where a sweep or study is computed. A host starts up in the background, while its caller reads the data.</summary>
internal abstract class JobHost : IAsyncDisposable
{
    /// <summary>Whether the input passed every check, so that the store may hold something of worth.</summary>
    protected bool Accepted { get; private set; }

    protected abstract Task<JobClient> Client { get; }

    /// <summary>Shows the job's notices, hands it over, and returns its id.</summary>
    public async Task<string> SubmitAsync(CheckedJob job, CancellationToken cancellationToken)
    {
        Terminal.Notices(job.Plan.Notices);
        Accepted = true;

        var client = (ClusterJobClient)await Client;
        using var upload = new UploadProgress();
        return await client.SubmitAsync(new PlannedJob(job.Dataset, job.Job, job.Plan), upload, cancellationToken);
    }

    /// <summary>Submits the job, shows its progress, and returns what it found.</summary>
    public async Task<JobOutcome> RunAsync(CheckedJob job, CancellationToken cancellationToken)
    {
        var shown = job.Plan.Notices.ToList();
        try
        {
            Terminal.Notices(shown);
            Accepted = true;
            var client = await Client;
            JobOutcome outcome;
            using (var upload = new UploadProgress())
            using (var progress = new SweepProgress(TimeProvider.System))
            {
                var planned = new PlannedJob(job.Dataset, job.Job, job.Plan);
                outcome = await client.RunAsync(planned, new Shown(progress), upload, cancellationToken);
            }

            Terminal.Notices((outcome.Sweep?.Notices ?? outcome.Study!.Notices).Except(shown));
            return outcome;
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            Terminal.Progress($"Interrupted. {AdviceAfterInterruption(job.Plan.Id)}");
            throw;
        }
    }

    public abstract ValueTask DisposeAsync();

    protected abstract string AdviceAfterInterruption(string id);

    private sealed class Shown(SweepProgress progress) : IProgress<SweepStatus>
    {
        public void Report(SweepStatus value) => progress.Show(value);
    }
}
