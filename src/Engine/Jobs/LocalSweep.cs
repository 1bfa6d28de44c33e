using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;

namespace GridCV.Engine;

/// <summary>
/// A whole sweep on this process's own threads, with no Orleans and no store. It gives the same result as a cluster.
/// </summary>
public static class LocalSweep
{
    /// <summary>Cross-validates the grid on all cores, refines alpha, and refits the winner.</summary>
    /// <exception cref="InputException">The data or the options cannot make a sweep.</exception>
    /// <exception cref="FitException">Every candidate failed.</exception>
    public static SweepResult Run(Dataset dataset, SweepOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        ArgumentNullException.ThrowIfNull(options);
        return Run(dataset, new Job(options), Environment.ProcessorCount, cancellationToken).Sweep!;
    }

    internal static JobOutcome Run(Dataset dataset, Job job, int threads, CancellationToken cancellationToken = default)
    {
        var plan = JobPlan.Create(dataset, job);
        using var runner = new CellRunner(dataset, job, new WorkCache());
        do
        {
            var families = plan.Cells.Index().GroupBy(cell => cell.Item.Family).ToList();
            SideBySide.Run(families.Count, family => RunCells(families[family]), threads, cancellationToken);
        }
        while (plan.Advance());

        return plan.Finish(runner, cancellationToken);

        void RunCells(IEnumerable<(int Index, Cell Item)> cells)
        {
            foreach (var (index, cell) in cells)
            {
                var result = runner.Run(cell, cancellationToken);
                lock (plan)
                {
                    plan.Record(index, result);
                }
            }
        }
    }
}
