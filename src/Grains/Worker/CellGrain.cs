using GridCV.Contracts;
using Orleans.GrainDirectory;

namespace GridCV.Grains;

[GrainType("gridcv.cell"), GrainDirectory(ComputedGrainDirectory.Name)]
internal sealed class CellGrain(WorkerJobRegistry jobs) : Grain, ICellGrain
{
    private bool _queued;

    public Task Run(CellOrder order, long turn)
    {
        // An aggregator that has taken over may order a cell that is still here. Its one report will do.
        if (!_queued)
        {
            _queued = true;
            ComputeAndReportAsync(order, turn).Ignore();
        }

        return Task.CompletedTask;
    }

    private async Task ComputeAndReportAsync(CellOrder order, long turn)
    {
        this.GetPrimaryKey(out var jobId);
        if (jobs.Find(jobId!) is { } job && await job.ComputeAsync(order, turn) is { } report)
        {
            job.Report(report);
        }

        DeactivateOnIdle();
    }
}
