using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Formats;
using GridCV.Formats.Registry;
using GridCV.Reports.SweepPage;
using GridCV.Workflows.Events;
using GridCV.Workflows.Sweeping;

namespace GridCV.Workflows.Retraining;

/// <summary>Retrains into a registry, and changes its current version.</summary>
internal static class RegistryWorkflow
{
    private static readonly Dictionary<string, AttributeValue> NoAttributes = [];

    public static async Task<RetrainResult> RetrainAsync(
        DataSource data, string folder, RetrainOptions options, ComputeOptions compute, WorkflowContext context)
    {
        options.Validate();
        compute.Validate(context);

        // Most nights nothing has changed, so the data is read before a silo is started or a cluster is called.
        using var output = new OutputFolder(folder);
        var registry = new ModelRegistry(folder);
        var job = await JobWorkflow.PlanAsync(data, new Job(options.Sweep), context).ConfigureAwait(false);

        using var reservation = registry.ReserveForRetraining();
        await RecoverAsync(registry, context).ConfigureAwait(false);
        if (!options.Force && FindSameVersion(registry, data, job.Dataset, options) is { } same)
        {
            return new RetrainResult(new ModelVersion(same, registry), registry.Current, sweep: null);
        }

        if (registry.Current is not null)
        {
            // A current model that cannot be read is refused now, not after hours of sweeping.
            ModelFile.Read(folder);
        }

        SweepResult result;
        var host = JobWorkflow.StartHost(compute, registry.StoreFolder, context);
        await using (host.ConfigureAwait(false))
        {
            result = (await host.RunAsync(job).ConfigureAwait(false)).Sweep!;
        }

        var report = SweepReport.Render(result);

        // The comparison is made under the lock, against whichever version is current by now.
        using var editor = await registry.EditAsync(context.CancellationToken).ConfigureAwait(false);
        var version = new CandidateVersion(result, job.Dataset, options).Store(registry, editor, report);
        registry.DeleteStore();
        return new RetrainResult(new ModelVersion(version, registry), registry.Current, result);
    }

    public static async Task PromoteAsync(string folder, int version, bool pin, CancellationToken cancellationToken)
    {
        // The version is read before the lock is taken, so that a wrong folder or number leaves no lock file behind.
        var registry = Open(folder);
        registry.Read(version);
        using var editor = await registry.EditAsync(cancellationToken).ConfigureAwait(false);
        editor.Promote(version, pin);
    }

    public static async Task UnpinAsync(string folder, CancellationToken cancellationToken)
    {
        if (Open(folder) is { Pointer.Pinned: true } registry)
        {
            using var editor = await registry.EditAsync(cancellationToken).ConfigureAwait(false);
            editor.Unpin();
        }
    }

    /// <summary>Offers a finished sweep to a registry, under the checks of a retraining.</summary>
    public static async Task<RetrainResult> RegisterAsync(
        string folder, SweepResult result, Dataset dataset, CancellationToken cancellationToken)
    {
        var registry = new ModelRegistry(Directory.CreateDirectory(folder).FullName);
        var report = SweepReport.Render(result);
        using var editor = await registry.EditAsync(cancellationToken).ConfigureAwait(false);
        editor.Recover();
        if (registry.Versions().LastOrDefault(version => version.SweepId == result.Id) is { } same)
        {
            return new RetrainResult(new ModelVersion(same, registry), registry.Current, sweep: null);
        }

        var options = new RetrainOptions { Sweep = result.Options };
        var stored = new CandidateVersion(result, dataset, options).Store(registry, editor, report);
        return new RetrainResult(new ModelVersion(stored, registry), registry.Current, result);
    }

    public static ModelRegistry Open(string folder) => Directory.Exists(folder)
        ? new ModelRegistry(folder)
        : throw new InputException($"There is no registry at {folder}. 'gridcv retrain' makes one.");

    /// <summary>
    /// The newest version that was made from the same data and settings. The engine's version is not compared, so that
    /// an upgrade cannot undo a rollback.
    /// </summary>
    private static RegistryVersion? FindSameVersion(
        ModelRegistry registry, DataSource data, Dataset dataset, RetrainOptions options)
    {
        var settings = RetrainSettings.Of(options);

        // The first release passed over columns of text, which are now attributes. Its hash is of the data without
        // them.
        var firstHash = new Lazy<string>(() => data.HasOwnAttributesOnly
            ? dataset.With(dataset.Assets.Select(asset => asset with { Attributes = NoAttributes })).Hash
            : dataset.Hash);
        return registry.Versions().LastOrDefault(version => RetrainSettings.AreSame(version.Settings, settings)
            && (version.DataHash == dataset.Hash || (version.IsOfFirstRelease && version.DataHash == firstHash.Value)));
    }

    private static async Task RecoverAsync(ModelRegistry registry, WorkflowContext context)
    {
        using var editor = await registry.EditAsync(context.CancellationToken).ConfigureAwait(false);
        if (editor.Recover() is { } version)
        {
            context.Notify(
                $"An earlier retraining was stopped just before version {version} became current. It is current now.");
        }
    }
}
