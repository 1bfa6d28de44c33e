using System.Diagnostics;
using GridCV.Contracts.Messages;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Grains.Aggregator;
using GridCV.Grains.Store;
using GridCV.Silo.Postgres;

namespace GridCV.Throughput;

/// <summary>
/// The two steps that all of a sweep's cells pass through one at a time, however many silos there are. The slower one
/// limits the sweep: cells a second, times a cell's seconds, is the number of cores that it can keep busy.
/// </summary>
internal static class Ceiling
{
    private const int Batch = 5000;

    public static async Task RunAsync(int cells)
    {
        var job = new Job(TrivialCells.Grid(cells));
        Bookkeep(job);
        var (results, bookkeeping) = Bookkeep(job);

        await using var cluster = await LocalCluster.StartAsync(silos: 0, threads: 0);
        await using var store = new PostgresStore(cluster.Store, TimeProvider.System);
        await store.MigrateAsync();
        var status =
            await store.SubmitAsync(new JobSpec("ceiling", TrivialCells.Data.Hash, job.ToJson(), Job.EngineVersion));
        var claim = await store.ClaimAsync(status.Id);
        var clock = Stopwatch.StartNew();
        foreach (var batch in results.Chunk(Batch))
        {
            await store.SaveAsync(claim!, batch, status.Progress);
        }

        Console.WriteLine($"What one sweep does in series, over {cells:N0} cells");
        Console.WriteLine(
            $"the aggregator's bookkeeping, without messages: {cells / bookkeeping.TotalSeconds:N0} cells/s");
        Console.WriteLine(
            $"storing in PostgreSQL, {Batch:N0} at a time: {cells / clock.Elapsed.TotalSeconds:N0} cells/s");
    }

    /// <summary>Hands out every cell, checks its report, and records it.</summary>
    private static (List<StoredCell> Results, TimeSpan Time) Bookkeep(Job job)
    {
        var plan = JobPlan.Create(TrivialCells.Data, job);
        var result = new CellResult(1, Count: 1, [], Iterations: 1, default).ToBytes();
        var results = new List<StoredCell>();
        var backlog = new Backlog(plan, [], recovering: false);
        var silo = new object();
        var clock = Stopwatch.StartNew();
        while (backlog.Take(silo) is { Count: > 0 } piece)
        {
            foreach (var order in piece.Where(order => plan.KeyOf(plan.Cells[order.Index]) == order.Key))
            {
                plan.Record(order.Index, CellResult.FromBytes(result));
                results.Add(new StoredCell(order.Key, result));
            }
        }

        return (results, clock.Elapsed);
    }
}
