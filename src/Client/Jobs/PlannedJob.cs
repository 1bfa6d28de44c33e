using GridCV.Contracts.Messages;
using GridCV.Contracts.Threading;
using GridCV.Engine;
using GridCV.Engine.Jobs;

namespace GridCV.Client.Jobs;

/// <summary>A sweep or study with its data and its plan. The plan serves one run, and must not be used again.</summary>
internal sealed record PlannedJob(Dataset Dataset, Job Job, JobPlan Plan)
{
    /// <summary>Checks the job against the data, on a thread of its own.</summary>
    /// <exception cref="InputException">They cannot make a sweep.</exception>
    public static Task<PlannedJob> CreateAsync(Dataset dataset, Job job, CancellationToken cancellationToken) =>
        DedicatedThread.Run(() => new PlannedJob(dataset, job, JobPlan.Create(dataset, job)))
            .WaitAsync(cancellationToken);

    public JobSpec ToSpec() => new(Plan.Id, Dataset.Hash, Job.ToJson(), Job.EngineVersion);
}
