using System.Diagnostics;
using GridCV.Client.Jobs;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;
using GridCV.Grains.Store;
using GridCV.Grains.Worker;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Throughput;

/// <summary>
/// Cells that cost nothing, so that all the time is the runner's: grains, messages, bookkeeping and the store.
/// </summary>
internal static class TrivialCells
{
    public static Dataset Data { get; } = new HeatSimulation(Assets: 100, Size: 6).Split().Train;

    public static async Task RunAsync(int[] sizes)
    {
        Console.WriteLine(
            "Trivial cells, from submission until the last is stored; one silo, warmed up, on an empty store");
        Console.WriteLine(
            $"{"store",-12}{"cells",10}{"cells/s",10}{"us/cell",10}{"vs first",10}"
            + $"{"silo CPU us/cell",18}{"peak MB",10}");
        var first = default(double?);
        foreach (var size in sizes)
        {
            var folder = Directory.CreateTempSubdirectory("gridcv-throughput-");
            await using (var silo = EmbeddedJobClient.Start(
                folder.FullName, null, services => services.AddSingleton<ICellEngine, TrivialEngine>()))
            {
                await MeasureAsync(
                    "SQLite", silo, size,
                    () => Environment.CpuUsage.TotalTime, () => Process.GetCurrentProcess().PeakWorkingSet64);
            }

            folder.Delete(recursive: true);
        }

        first = null;
        foreach (var size in LocalCluster.Server is null ? [] : sizes)
        {
            await using var cluster =
                await LocalCluster.StartAsync(silos: 1, Environment.ProcessorCount, Node.Trivial);
            await MeasureAsync(
                "PostgreSQL", cluster.Client.Jobs, size, () => cluster.ProcessorTime, () => cluster.PeakBytes);
        }

        async Task MeasureAsync(
            string store, JobClient client, int size, Func<TimeSpan> processorTime, Func<long> peakBytes)
        {
            for (var seed = 1; seed <= 4; seed++)
            {
                var warmUp = await PlanAsync(10_000, seed);
                await client.RunAsync(warmUp, progress: null, uploaded: null, default);
                await client.DeleteAsync(warmUp.Plan.Id, default);
            }

            var before = processorTime();
            var clock = Stopwatch.StartNew();
            var running = client.RunAsync(await PlanAsync(size, seed: 0), progress: null, uploaded: null, default);
            var cells = await WaitForLastCellAsync(client, size, running);
            var each = clock.Elapsed.TotalMicroseconds / cells;
            var processor = (processorTime() - before).TotalMicroseconds / cells;
            first ??= each;
            Console.WriteLine($"{store,-12}{cells,10:N0}{1e6 / each,10:N0}{each,10:F1}{each / first,10:F2}"
                + $"{processor,18:F1}{peakBytes() >> 20,10}");
            await running;
        }
    }

    /// <summary>Ten folds of ten ranks, with as many alphas as it takes.</summary>
    public static SweepOptions Grid(int cells, int seed = 0) => new()
    {
        P1 = [1, 2, 3, 4, 5],
        P2 = [1, 2],
        P3 = [1],
        AlphaSteps = (cells / 100) - 1,
        RefineRounds = 0,

        // The paper's protocol has no heads' stage, whose cells must hold real forecasts.
        Metric = Metric.Mean,
        Fit = new FitOptions { Seed = seed, Protocol = Protocol.Paper },
    };

    private static Task<PlannedJob> PlanAsync(int cells, int seed) =>
        PlannedJob.CreateAsync(Data, new Job(Grid(cells, seed)), default);

    /// <summary>
    /// Polls, since watching would add up to a quarter of a second: as long as the smallest sweep takes.
    /// </summary>
    private static async Task<int> WaitForLastCellAsync(JobClient client, int cells, Task running)
    {
        while (true)
        {
            var ended = running.IsCompleted;
            var done = (await client.ListAsync(default)).Sum(status => status.Done);
            if (done == cells || ended)
            {
                return done;
            }

            await Task.Delay(20);
        }
    }
}

internal sealed class TrivialEngine(WorkCache cache) : ICellEngine
{
    public int Version => Job.EngineVersion;

    public Func<Cell, CellResult> Open(JobInput input, CancellationToken closed) =>
        cell => new CellResult(1 + cell.Candidate.Alpha, Count: 1, Errors: [], Iterations: 1, StopReason.Converged);

    public JobOutcome Finish(JobInput input, JobPlan plan, CancellationToken cancellationToken) =>
        new CellEngine(cache).Finish(input, plan, cancellationToken);
}
