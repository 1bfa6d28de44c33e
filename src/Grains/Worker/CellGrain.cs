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

    /// <summary>The places in the round that it was ordered for. Two candidates may come to the same cell.</summary>
    private readonly List<int> _indexes = [];
    private CellReport? _report;

    private WorkerJob? Job
    {
        get
        {
            this.GetPrimaryKey(out var jobId);
            return jobs.Find(jobId!);
        }
    }

    public Task Run(CellOrder order, long sequence)
    {
        // An aggregator that has taken over may order a cell that is still here. It is computed only once.
        if (_indexes.Contains(order.Index))
        {
            return Task.CompletedTask;
        }

        _indexes.Add(order.Index);
        if (_indexes.Count == 1)
        {
            ComputeAndReportAsync(order, sequence).Ignore();
        }
        else if (_report is not null)
        {
            Job?.ReportCopy(_report with { Index = order.Index });
        }

        return Task.CompletedTask;
    }

    private async Task ComputeAndReportAsync(CellOrder order, long sequence)
    {
        if (Job is { } job && await job.ComputeAsync(order, sequence) is { } report)
        {
            _report = report;
            _indexes[1..].ForEach(index => job.ReportCopy(report with { Index = index }));
            job.Report(report);
        }

        DeactivateOnIdle();
    }
}
