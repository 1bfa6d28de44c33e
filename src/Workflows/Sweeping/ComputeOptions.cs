using GridCV.Client;
using GridCV.Engine;
using GridCV.Workflows.Events;
using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>Where a sweep is computed: in this process, or on a cluster. The results are the same.</summary>
public sealed record ComputeOptions
{
    private const int MaxThreads = 4096;

    /// <summary>The threads that fit in this process. Null for one on each core.</summary>
    public int? Threads { get; init; }

    /// <summary>The cluster to compute on. Null to compute in this process.</summary>
    public SweepClientOptions? Cluster { get; init; }

    internal static OptionDefinition<int> ThreadsOption { get; } =
        Define.Integer("threads", "N", "Threads that fit") with { ShownDefault = "one for each core" };

    internal void Validate(WorkflowContext context)
    {
        var key = WorkflowKeys.Threads;
        if (Threads is < 1 or > MaxThreads)
        {
            throw new InputException($"{key} must be from 1 to {MaxThreads}, but it is {Threads}.");
        }

        if (Cluster is not null && Threads is not null)
        {
            context.Notify($"{key} is not used on a cluster, where each silo has its own.");
        }
    }
}
