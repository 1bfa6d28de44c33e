using GridCV.Engine.Cells;

namespace GridCV.Engine.Jobs;

/// <summary>Computes the cells of one job. Any number of threads may use it.</summary>
internal sealed class CellRunner(Dataset dataset, Job job, WorkCache cache) : IDisposable
{
    public IReadOnlyList<TargetRunner> Targets { get; } =
        Array.ConvertAll(JobTarget.Of(dataset, job), target => new TargetRunner(target.Dataset, job, cache));

    /// <inheritdoc cref="TargetRunner.Run"/>
    public CellResult Run(Cell cell, CancellationToken cancellationToken) =>
        Targets[cell.Target].Run(cell with { Target = 0 }, cancellationToken);

    /// <inheritdoc cref="TargetRunner.Dispose"/>
    public void Dispose()
    {
        foreach (var target in Targets)
        {
            target.Dispose();
        }
    }
}
