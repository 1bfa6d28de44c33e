using System.Collections.Concurrent;
using GridCV.Engine;
using GridCV.Engine.Jobs;

namespace GridCV.Grains.Store;

/// <summary>
/// The jobs whose client is in the silo's own process. Their datasets and outcomes pass by reference, since either may
/// be too large to copy. On a cluster there are none.
/// </summary>
internal sealed class InProcessJobs
{
    private readonly ConcurrentDictionary<string, InProcessJob> _jobs = new();
    private readonly Lock _gate = new();

    public InProcessJob? Find(string id) => _jobs.GetValueOrDefault(id);

    /// <summary>Adds the job, or adds a reference to it. Each call needs a <see cref="Release"/>.</summary>
    public InProcessJob Acquire(JobInput input, JobPlan plan)
    {
        lock (_gate)
        {
            var job = _jobs.GetOrAdd(plan.Id, _ => new InProcessJob(input, plan));
            job.References++;
            return job;
        }
    }

    /// <summary>Drops a reference. The last one removes the job, so that its dataset can be collected.</summary>
    public void Release(string id)
    {
        lock (_gate)
        {
            var job = _jobs[id];
            job.References--;
            if (job.References == 0)
            {
                _jobs.TryRemove(id, out _);
            }
        }
    }
}

internal sealed record JobInput(Dataset Dataset, Job Job);

internal sealed class InProcessJob(JobInput input, JobPlan plan)
{
    private JobPlan? _unusedPlan = plan;

    public JobInput Input => input;

    public JobOutcome? Outcome { get; set; }

    /// <summary>How many callers are waiting for the outcome.</summary>
    public int References { get; set; }

    /// <summary>The client's plan, which saves a pass over the data. It serves one run: later calls get null.</summary>
    public JobPlan? TakePlan() => Interlocked.Exchange(ref _unusedPlan, null);
}
