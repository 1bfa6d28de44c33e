using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Store;

namespace GridCV.Grains.Worker;

/// <summary>The mathematics that a silo runs.</summary>
internal interface ICellEngine
{
    int Version { get; }

    /// <summary>The function that computes a job's cells. Any number of threads may call it.</summary>
    /// <param name="input">The job.</param>
    /// <param name="closed">Stops the job's cells, and frees the work that they share.</param>
    Func<Cell, CellResult> Open(JobInput input, CancellationToken closed);

    /// <summary>Refits the winner of a plan whose rounds are over.</summary>
    JobOutcome Finish(JobInput input, JobPlan plan, CancellationToken cancellationToken);
}

internal sealed class CellEngine(WorkCache cache) : ICellEngine
{
    public int Version => Job.EngineVersion;

    public Func<Cell, CellResult> Open(JobInput input, CancellationToken closed)
    {
        var runner = new CellRunner(input.Dataset, input.Job, cache);
        closed.Register(runner.Dispose);
        return cell => runner.Run(cell, closed);
    }

    public JobOutcome Finish(JobInput input, JobPlan plan, CancellationToken cancellationToken)
    {
        using var runner = new CellRunner(input.Dataset, input.Job, cache);
        return plan.Finish(runner, cancellationToken);
    }
}
