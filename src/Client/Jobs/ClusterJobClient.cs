using GridCV.Client.Connection;
using GridCV.Contracts.Messages;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Jobs;

namespace GridCV.Client.Jobs;

/// <summary>Runs jobs on a cluster: uploads the dataset, and downloads the outcome. It connects at first use.</summary>
internal sealed class ClusterJobClient(IGrainCaller caller) : JobClient(caller)
{
    public ClusterJobClient(SweepClientOptions options)
        : this(new GatewayCaller(options))
    {
    }

    /// <summary>Connects now, so that a wrong address shows at once.</summary>
    public Task ConnectAsync(CancellationToken cancellationToken) => GetLimitsAsync(cancellationToken);

    public override async Task<JobOutcome> RunAsync(
        PlannedJob job,
        IProgress<SweepStatus>? progress,
        IProgress<double>? uploaded,
        CancellationToken cancellationToken)
    {
        var id = await SubmitAsync(job, uploaded, cancellationToken).ConfigureAwait(false);
        return await GetOutcomeAsync(id, progress, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Uploads the dataset, starts the job, and returns its id without waiting for it.</summary>
    public async Task<string> SubmitAsync(
        PlannedJob job, IProgress<double>? uploaded, CancellationToken cancellationToken)
    {
        var spec = job.ToSpec();
        var limits = await GetLimitsAsync(cancellationToken).ConfigureAwait(false);
        limits.CheckVersion(spec.EngineVersion);
        limits.CheckGrid(job.Plan.WorstCaseCells);

        // Deleting another job on the same data can remove the dataset between the upload and the submission.
        do
        {
            await ChunkTransfer.UploadAsync(Caller, job.Dataset, uploaded, cancellationToken).ConfigureAwait(false);
        }
        while (!await TrySubmitAsync(spec, cancellationToken).ConfigureAwait(false));

        return spec.Id;
    }

    /// <summary>Submits a job again, with the options and the dataset that are stored.</summary>
    /// <exception cref="InputException">They are no longer stored.</exception>
    public async Task ResumeAsync(string id, CancellationToken cancellationToken)
    {
        if (await FindSpecAsync(id, cancellationToken).ConfigureAwait(false) is not { } spec
            || !await TrySubmitAsync(spec, cancellationToken).ConfigureAwait(false))
        {
            throw new InputException($"The data of sweep {id} is no longer stored. Submit it again.");
        }
    }

    public Task<JobSpec?> FindSpecAsync(string id, CancellationToken cancellationToken) =>
        Caller.CallAsync(grains => grains.Store().FindSpec(id), CallPolicy.FailFast, cancellationToken);

    /// <summary>Keeps a text with the job, if the cluster can.</summary>
    public Task SetLabelAsync(string id, string label, CancellationToken cancellationToken) => OrDefaultAsync(
        async grains =>
        {
            await grains.Store().SetLabel(id, label).ConfigureAwait(false);
            return true;
        },
        cancellationToken);

    /// <summary>The labels that are known, by id.</summary>
    public async Task<Dictionary<string, string>> FindLabelsAsync(string[] ids, CancellationToken cancellationToken) =>
        await OrDefaultAsync(grains => grains.Store().FindLabels(ids), cancellationToken).ConfigureAwait(false) ?? [];

    /// <summary>What a running job is doing. Null when that is not known.</summary>
    public Task<JobActivity?> FindActivityAsync(string id, CancellationToken cancellationToken) =>
        OrDefaultAsync(grains => grains.Aggregator(id).FindActivity(), cancellationToken);

    /// <summary>Waits for the job to end, and downloads its outcome.</summary>
    /// <exception cref="FitException">The job failed or was cancelled.</exception>
    public Task<JobOutcome> GetOutcomeAsync(string id, CancellationToken cancellationToken) =>
        GetOutcomeAsync(id, progress: null, cancellationToken);

    /// <summary>Downloads the data that a job was run on.</summary>
    public async Task<Dataset> GetDatasetAsync(string id, CancellationToken cancellationToken)
    {
        var hash = (await FindSpecAsync(id, cancellationToken).ConfigureAwait(false))?.DatasetHash;
        var bytes = hash is null ? [] : await ChunkTransfer
            .DownloadAsync(Caller, (store, position) => store.ReadDataset(hash, position), cancellationToken)
            .ConfigureAwait(false);
        using var stream = new MemoryStream(bytes);
        return bytes.Length > 0
            ? DatasetCodec.Read(stream, bytes.Length)
            : throw new InputException($"The data of sweep {id} is no longer stored. Submit the sweep again.");
    }

    private async Task<JobOutcome> GetOutcomeAsync(
        string id, IProgress<SweepStatus>? progress, CancellationToken cancellationToken)
    {
        while (true)
        {
            var done = await WaitUntilDoneAsync(id, progress, cancellationToken).ConfigureAwait(false);
            var bytes = await ChunkTransfer
                .DownloadAsync(Caller, (store, position) => store.ReadOutcome(id, position), cancellationToken)
                .ConfigureAwait(false);

            // Another client may have submitted the job again during the download, which removes its outcome.
            var now = await GetStatusAsync(id, cancellationToken).ConfigureAwait(false);
            if (now.State == SweepState.Done)
            {
                return bytes.Length > 0
                    ? WithReusedCells(JobOutcome.FromBytes(bytes), done.Reused)
                    : throw new InputException($"Sweep {id} was submitted again just now. Fetch its result again.");
            }
        }
    }

    /// <summary>A call that a caller can do without. During an upgrade, an older silo does not know it.</summary>
    private async Task<T?> OrDefaultAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellationToken)
    {
        try
        {
            return await Caller.CallAsync(call, CallPolicy.FailFast, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception) when (!cancellationToken.IsCancellationRequested)
        {
            return default;
        }
    }

    private Task<SiloLimits> GetLimitsAsync(CancellationToken cancellationToken) =>
        Caller.CallAsync(grains => grains.Store().GetLimits(), CallPolicy.FailFast, cancellationToken);
}
