using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Messages;
using GridCV.Grains.Infrastructure;
using Orleans.GrainDirectory;

namespace GridCV.Grains.Worker;

/// <summary>
/// Stands for one cell while it is on this silo. It queues the fit on the compute threads, passes the report to the
/// job's batcher, and deactivates. It computes nothing on its own scheduler, and stores nothing.
/// </summary>
[GrainType(TypeName), GrainDirectory(ComputedGrainDirectory.Name)]
internal sealed class CellGrain(WorkerJobRegistry jobs) : Grain, ICellGrain
{
    public const string TypeName = "gridcv.cell";

    private bool _queued;

    public Task Run(CellOrder order, long sequence)
    {
        // An aggregator that has taken over may order a cell that is still here. It is computed only once.
        if (!_queued)
        {
            _queued = true;
            ComputeAndReportAsync(order, sequence).Ignore();
        }

        return Task.CompletedTask;
    }

    private async Task ComputeAndReportAsync(CellOrder order, long sequence)
    {
        this.GetPrimaryKey(out var jobId);
        if (jobs.Find(jobId!) is { } job && await job.ComputeAsync(order, sequence) is { } report)
        {
            job.Report(report);
        }

        DeactivateOnIdle();
    }
}
