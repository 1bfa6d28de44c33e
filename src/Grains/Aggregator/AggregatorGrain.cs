using GridCV.Contracts;
using GridCV.Engine;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace GridCV.Grains;

/// <summary>Starts and stops a sweep's <see cref="JobRun"/>. All that it knows can be rebuilt from the store.</summary>
[GrainType("gridcv.aggregator"), PreferLocalPlacement]
internal sealed class AggregatorGrain(AggregatorServices services) : Grain, IAggregatorGrain
{
    private static readonly TimeSpan LongestWatch = TimeSpan.FromSeconds(5);

    private readonly ISweepStore _store = services.Store;
    private JobRun? _run;

    private string Id => Hashes.CheckId(this.GetPrimaryKeyString());

    public async Task<JobStatus?> Submit(JobSpec spec)
    {
        var handed = services.InProcess.Find(Id);
        if (handed is null)
        {
            Check(spec);
        }

        var known = await _store.FindAsync(Id);
        if (known?.State == JobState.Running && (handed is null || _run is { IsLive: true }))
        {
            await Wake();
            return known;
        }

        // An embedded run stores no outcome: it makes it again from the cells.
        var hasOutcome = known?.State == JobState.Done && (handed is null || handed.Outcome is not null);
        if (hasOutcome && !(await _store.ReadTriesAsync(Id)).ContainsValue(CrashGuard.MaxTries))
        {
            return known;
        }

        if (handed is null && !await _store.HasDatasetAsync(spec.DatasetHash))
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
        if (_run is { IsLive: true } || await _store.FindAsync(Id) is not { State: JobState.Running } status
            || await _store.FindSpecAsync(Id) is not { } spec)
        {
            return;
        }

        if (spec.EngineVersion == services.Limits.EngineVersion)
        {
            RunAsync(status, recovering: true).Ignore();
        }
        else if (await services.Workers.FindEngineAsync(Id, spec.EngineVersion) is { } silo)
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
        wait = TimeSpan.FromTicks(Math.Clamp(wait.Ticks, 0, LongestWatch.Ticks));
        if (_run is { IsLive: true } watched)
        {
            await watched.Ended.WaitAtMostAsync(wait);
            return watched.IsLive ? watched.Status : await StoredStatusAsync();
        }

        var status = await StoredStatusAsync();
        if (status?.State == JobState.Running)
        {
            // It is between aggregators, and a silo will wake this one soon.
            await Task.Delay(wait, services.Time);
        }

        return status;
    }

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

    private async Task RunAsync(JobStatus status, bool recovering)
    {
        var run = _run = JobRun.Start(services, status, recovering);
        await run.Ended;

        // After silos have come and gone, Orleans may have two aggregators of one sweep, each called by some of the silos. Were
        // the loser to stay, they would take the claim from each other for ever. Once it goes, its callers look the other up.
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

    /// <summary>What can be checked without the data. The rest fails the run as soon as the data is loaded.</summary>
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
            throw new InputException("The sweep's id does not match its data and options. Use the cluster's release of GridCV.");
        }
    }
}
