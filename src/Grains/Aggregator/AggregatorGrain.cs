using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Threading;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Store;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace GridCV.Grains.Aggregator;

/// <summary>Starts and stops a sweep's <see cref="JobRun"/>. All that it knows can be rebuilt from the store.</summary>
[GrainType("gridcv.aggregator"), PreferLocalPlacement]
internal sealed class AggregatorGrain(AggregatorServices services) : Grain, IAggregatorGrain
{
    private static readonly TimeSpan MaxWatch = TimeSpan.FromSeconds(5);

    private readonly ISweepStore _store = services.Store;
    private JobRun? _run;

    private string Id => Hashes.CheckId(this.GetPrimaryKeyString());

    public async Task<JobStatus?> Submit(JobSpec spec)
    {
        var inProcess = services.InProcess.Find(Id);
        if (inProcess is null)
        {
            Check(spec);
        }

        // A running job in an embedded store, with no run here, was left by an earlier process. It starts afresh.
        var known = await _store.FindAsync(Id);
        if (known?.State == JobState.Running && (inProcess is null || _run is { IsLive: true }))
        {
            await Wake();
            return known;
        }

        if (known?.State == JobState.Done && CanReuseOutcome(known, inProcess))
        {
            return known;
        }

        if (inProcess is null && !await _store.HasDatasetAsync(spec.DatasetHash))
        {
            return null;
        }

        await StopAsync();
        var status = await _store.SubmitAsync(spec);
        RunAsync(status, recovering: false).Ignore();
        return status;
    }

    public async Task Wake()
    {
        if (_run is { IsLive: true }
            || await _store.FindAsync(Id) is not { State: JobState.Running } status
            || await _store.FindSpecAsync(Id) is not { } spec)
        {
            return;
        }

        if (spec.EngineVersion == services.Limits.EngineVersion)
        {
            RunAsync(status, recovering: true).Ignore();
        }
        else if (await services.Workers.FindSiloWithEngineAsync(Id, spec.EngineVersion) is { } silo)
        {
            RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
            MigrateOnIdle();
        }
        else if (await _store.ClaimAsync(Id) is { } claim)
        {
            var failure = $"The sweep needs engine version {spec.EngineVersion}, which no silo has any more. "
                + "Submit it again with the cluster's release of GridCV.";
            await _store.EndAsync(claim, failure, outcome: default);
            services.Logger.SweepFailed(Id, failure, fault: null);
        }
    }

    public async Task<JobStatus?> Watch(TimeSpan wait)
    {
        wait = TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, MaxWatch.Ticks));
        if (_run is { IsLive: true } watched)
        {
            await watched.Ended.WaitAtMostAsync(wait);
            return watched.IsLive ? watched.Status : await StoredStatusAsync();
        }

        var status = await StoredStatusAsync();
        if (status?.State == JobState.Running)
        {
            // The job has no run at the moment. A silo will call Wake within seconds.
            await Task.Delay(wait, services.Time);
        }

        return status;
    }

    public Task<JobActivity?> FindActivity() => Task.FromResult(_run?.FindActivity());

    public Task Report(SiloAddress silo, CellReport[] reports)
    {
        if (_run?.Accept(silo, reports) != true)
        {
            services.Metrics.ReportsIgnored.Add(reports.Length);
        }

        return Task.CompletedTask;
    }

    public async Task Cancel()
    {
        await StopAsync();
        await _store.CancelAsync(Id);
        services.Workers.CloseEverywhere(Id);
    }

    public async Task Delete()
    {
        await Cancel();
        await _store.DeleteAsync(Id);
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        StopAsync().WaitAsync(cancellationToken);

    /// <summary>
    /// When it cannot, the job runs again from its stored cells. An embedded silo stores no outcomes. On a cluster, a
    /// failed cell may have been abandoned or be one of the <see cref="LegacyFaults"/>, and both get another try.
    /// </summary>
    private static bool CanReuseOutcome(JobStatus done, InProcessJob? inProcess) =>
        inProcess is null ? done.Progress.Failed == 0 : inProcess.Outcome is not null;

    private async Task RunAsync(JobStatus status, bool recovering)
    {
        var run = JobRun.Start(services, status, recovering);
        _run = run;
        await run.Ended;

        // After membership changes, Orleans may have two activations of one aggregator, each called by some silos.
        // They would take the claim from each other for ever, so the one that lost it deactivates.
        if (run.Superseded)
        {
            DeactivateOnIdle();
        }
    }

    private async Task<JobStatus?> StoredStatusAsync() => _run?.UnstoredFailure ?? await _store.FindAsync(Id);

    private async Task StopAsync()
    {
        if (_run is not null)
        {
            await _run.StopAsync();
            _run.Dispose();
            _run = null;
        }
    }

    /// <summary>Makes the checks that need no data. The run makes the others when it has loaded the dataset.</summary>
    private void Check(JobSpec? spec)
    {
        if (spec?.JobJson is not { Length: <= SiloLimits.MaxJobJsonLength })
        {
            throw new InputException($"A sweep's options may take at most {SiloLimits.MaxJobJsonLength >> 20} MB.");
        }

        services.Limits.CheckVersion(spec.EngineVersion);
        var job = Job.FromJson(spec.JobJson);
        job.Options.Validate();
        if (spec.Id != Id || job.IdFor(Hashes.CheckDataset(spec.DatasetHash)) != Id)
        {
            throw new InputException(
                "The sweep's id does not match its data and options. Use the cluster's release of GridCV.");
        }
    }
}
