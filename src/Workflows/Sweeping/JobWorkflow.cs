using GridCV.Client.Jobs;
using GridCV.Engine.Jobs;
using GridCV.Workflows.Events;

namespace GridCV.Workflows.Sweeping;

/// <summary>The steps that a sweep, a study and a retraining share: read the data, plan the job, and run it.</summary>
internal static class JobWorkflow
{
    /// <summary>Runs a job, and writes its results into the folder.</summary>
    public static async Task<JobOutcome> RunAsync(
        DataSource data, Job job, string folder, ComputeOptions compute, WorkflowContext context)
    {
        compute.Validate(context);
        using var output = new OutputFolder(folder);
        var host = StartHost(compute, folder, context);
        await using (host.ConfigureAwait(false))
        {
            var planned = await PlanAsync(data, job, context).ConfigureAwait(false);
            var outcome = await host.RunAsync(planned).ConfigureAwait(false);
            ResultFiles.Write(folder, outcome);
            return outcome;
        }
    }

    /// <summary>Starts a job on the cluster that the options name, and returns its id.</summary>
    public static async Task<string> SubmitAsync(
        DataSource data, Job job, ComputeOptions compute, WorkflowContext context)
    {
        compute.Validate(context);
        var host = new ClusterHost(compute.Cluster!, context);
        await using (host.ConfigureAwait(false))
        {
            var planned = await PlanAsync(data, job, context).ConfigureAwait(false);
            return await host.SubmitAsync(planned).ConfigureAwait(false);
        }
    }

    /// <summary>Waits for a job on a cluster to end, and writes its results into the folder.</summary>
    public static async Task<JobOutcome> FetchAsync(
        ClusterJobClient client, string id, string folder, WorkflowContext context)
    {
        using var output = new OutputFolder(folder);
        var status = await client.GetStatusAsync(id, context.CancellationToken).ConfigureAwait(false);
        context.Report(new StatusEvent(status));
        var outcome = await client.GetOutcomeAsync(id, context.CancellationToken).ConfigureAwait(false);
        ResultFiles.Write(folder, outcome);
        return outcome;
    }

    /// <summary>Reads the data, and makes every check that is possible before fitting.</summary>
    public static Task<PlannedJob> PlanAsync(DataSource data, Job job, WorkflowContext context) =>
        context.RunAsync(() =>
        {
            var fleet = data.ReadWithLives(model: null, context);
            var dataset = fleet.ToDataset();
            var doubted = job with { Cautions = fleet.Cautions };
            context.Report(new TrainingDataEvent(dataset));
            return new PlannedJob(dataset, doubted, JobPlan.Create(dataset, doubted));
        });

    /// <param name="compute">Where to compute.</param>
    /// <param name="storeFolder">Where the finished cells are stored, unless a cluster stores them.</param>
    /// <param name="context">Receives the job's progress.</param>
    public static JobHost StartHost(ComputeOptions compute, string storeFolder, WorkflowContext context) =>
        compute.Cluster is { } cluster
            ? new ClusterHost(cluster, context)
            : new EmbeddedHost(storeFolder, compute.Threads, context);
}
