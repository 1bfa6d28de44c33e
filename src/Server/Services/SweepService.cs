using GridCV.Client;
using GridCV.Client.Jobs;
using GridCV.Contracts.Messages;
using GridCV.Embedded.Disk;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Formats.Messages;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using GridCV.Server.Uploads;
using GridCV.Workflows.Events;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;
using Microsoft.Extensions.Logging;

namespace GridCV.Server.Services;

/// <summary>What the API and the pages do with sweeps.</summary>
internal sealed class SweepService(SweepBackend backend, ServerLimits limits, ILogger logger)
{
    private const int CachedResults = 4;

    // A sweep that is deleted and made again has a new time of submission, so a cached result is never stale.
    private readonly RecentCache<(string Id, DateTimeOffset Submitted), JobOutcome> _outcomes = new(CachedResults);

    public ClusterJobClient Client => backend.Client;

    public bool IsEmbedded => backend.IsEmbedded;

    public bool IsReachable => backend.IsReachable;

    public bool IsFull => backend.IsFull;

    /// <summary>Starts the upload's sweep, resumes it, or finds it running or done. Returns its id.</summary>
    public async Task<string> SubmitAsync(Upload upload, CancellationToken cancellationToken)
    {
        var job = new Job(SweepOptionTable.Read(upload.Values, upload.Notify));
        var context = new WorkflowContext(upload, cancellationToken);
        var planned = await JobWorkflow.PlanAsync(upload.Data, job, context);
        context.Notify(planned.Plan.Notices);
        await CheckRoomAsync(planned.Plan.Id, cancellationToken);
        var id = await StoreAsync(planned, cancellationToken);
        await Client.SetLabelAsync(id, SweepLabel.Of(upload).ToJson(), CancellationToken.None);
        logger.SweepChanged(id, "submitted");
        return id;
    }

    /// <exception cref="RequestException">There is no such sweep.</exception>
    public async Task<SweepStatus> GetAsync(string id, CancellationToken cancellationToken)
    {
        var status = Hashes.IsId(id) ? await Client.FindAsync(id, cancellationToken) : null;
        return status ?? throw RequestException.NotFound($"There is no sweep {Words.Quote(id)}.");
    }

    /// <summary>The labels of those sweeps that have one. A sweep from the command line has none.</summary>
    public async Task<Dictionary<string, SweepLabel?>> GetLabelsAsync(
        IEnumerable<SweepStatus> sweeps, CancellationToken cancellationToken)
    {
        var labels = await Client.FindLabelsAsync([.. sweeps.Select(sweep => sweep.Id)], cancellationToken);
        return labels.ToDictionary(label => label.Key, label => SweepLabel.FromJson(label.Value));
    }

    /// <exception cref="RequestException">The sweep is not done.</exception>
    public Task<JobOutcome> GetOutcomeAsync(SweepStatus sweep, CancellationToken cancellationToken) =>
        sweep.State switch
        {
            SweepState.Done => _outcomes
                .GetAsync((sweep.Id, sweep.Submitted), () => Client.GetOutcomeAsync(sweep.Id, CancellationToken.None))
                .WaitAsync(cancellationToken),
            SweepState.Running => throw RequestException.Conflict(
                $"Sweep {sweep.Id} has done {sweep.Done:N0} of {sweep.Total:N0} cells. Wait for it to end."),
            SweepState.Cancelled =>
                throw RequestException.Conflict($"Sweep {sweep.Id} was cancelled. Resume it first."),
            _ => throw RequestException.Conflict($"Sweep {sweep.Id} failed: {sweep.Failure}"),
        };

    /// <exception cref="RequestException">There is no such sweep, or it is not done, or it is a study.</exception>
    public async Task<SweepResult> GetResultAsync(string id, CancellationToken cancellationToken)
    {
        var outcome = await GetOutcomeAsync(await GetAsync(id, cancellationToken), cancellationToken);
        return outcome.Sweep ?? throw RequestException.Conflict($"{id} is a study, which has no model.");
    }

    public async Task CancelAsync(SweepStatus sweep, CancellationToken cancellationToken)
    {
        if (sweep.State == SweepState.Running)
        {
            await Client.CancelAsync(sweep.Id, cancellationToken);
            logger.SweepChanged(sweep.Id, "cancelled");
        }
    }

    /// <summary>Runs a cancelled or failed sweep again from its stored data and cells.</summary>
    public async Task ResumeAsync(SweepStatus sweep, CancellationToken cancellationToken)
    {
        if (sweep.State is SweepState.Cancelled or SweepState.Failed)
        {
            await CheckRoomAsync(sweep.Id, cancellationToken);
            await Client.ResumeAsync(sweep.Id, cancellationToken);
            logger.SweepChanged(sweep.Id, "resumed");
        }
    }

    public async Task DeleteAsync(SweepStatus sweep, CancellationToken cancellationToken)
    {
        await Client.DeleteAsync(sweep.Id, cancellationToken);
        logger.SweepChanged(sweep.Id, "deleted");
    }

    /// <summary>A dataset that does not fit is removed at once, since there is no sweep to delete it by.</summary>
    private async Task<string> StoreAsync(PlannedJob planned, CancellationToken cancellationToken)
    {
        try
        {
            return await Client.SubmitAsync(planned, uploaded: null, cancellationToken);
        }
        catch (Exception fault) when (DiskSpace.IsExhausted(fault))
        {
            await backend.TidyAsync();
            throw;
        }
    }

    /// <summary>Each running sweep holds its data in memory, so their number is limited. It needs disk too.</summary>
    private async Task CheckRoomAsync(string id, CancellationToken cancellationToken)
    {
        var sweeps = await Client.ListAsync(cancellationToken);
        var needsRoom = !sweeps.Any(sweep => sweep.Id == id && sweep.State is SweepState.Running or SweepState.Done);
        if (needsRoom && IsEmbedded && IsFull)
        {
            throw DiskSpace.Exhausted();
        }

        if (needsRoom && sweeps.Count(sweep => sweep.State == SweepState.Running) >= limits.Sweeps)
        {
            throw RequestException.TooMany(
                $"The server runs {Words.GroupedCount(limits.Sweeps, "sweep")} at once. Wait for one to end, cancel "
                    + $"one, or start the server with a higher {ServerKeys.MaxSweeps}.",
                TimeSpan.FromSeconds(10));
        }
    }
}
