using System.Diagnostics;
using GridCV.Client.Jobs;
using GridCV.Engine.Jobs;
using GridCV.Engine.Simulation;

namespace GridCV.Throughput;

/// <summary>
/// One sweep on ten real silos, whose cores are simulated by a <see cref="WaitingEngine"/>. A slot is one such core.
/// </summary>
internal static class ScaleOut
{
    private const int Silos = 10;

    /// <summary>How busy cells of equal length keep 1,000 slots, from the submission to the stored result.</summary>
    public static async Task KeepBusyAsync(int repeats)
    {
        const int Slots = 1000;
        var folder = Directory.CreateTempSubdirectory("gridcv-throughput-");
        await using var cluster = await StartAsync(Slots, folder.FullName);
        var processor = cluster.ProcessorTime;
        var (status, began, ended) = await RunAsync(cluster, TrivialCells.Data, Grid(repeats, seed: 0));
        var seconds = Seconds(began, ended);
        Console.WriteLine(
            $"{status.Total:N0} cells of {WaitingEngine.CellSeconds} s on {Slots:N0} simulated cores: {seconds:F1} s, "
            + $"{status.Total * WaitingEngine.CellSeconds / Slots / seconds:P1} busy. The silos used "
            + $"{(cluster.ProcessorTime - processor).TotalSeconds / seconds:F2} real cores.");
        folder.Delete(recursive: true);
    }

    /// <summary>Times a real sweep, and replays it. GRIDCV_TRACE names a folder that keeps the trace.</summary>
    public static async Task ReplayAsync(int assets, int[] sizes)
    {
        var job = new Job(new SweepOptions());
        var data = new HeatSimulation(assets, Size: 8).Split().Train;
        var kept = Environment.GetEnvironmentVariable("GRIDCV_TRACE");
        var folder = kept is null
            ? Directory.CreateTempSubdirectory("gridcv-throughput-")
            : Directory.CreateDirectory(kept);
        var trace = SweepTrace.Find(folder.FullName) ?? TraceRecorder.Record(data, job, folder.FullName);
        Describe(trace);
        foreach (var slots in sizes)
        {
            await using var cluster = await StartAsync(slots, folder.FullName);
            var processor = cluster.ProcessorTime;
            var (status, began, ended) = await RunAsync(cluster, data, job);
            if ((status.Id, status.Total) != (trace.Id, trace.Cells.Length))
            {
                throw new InvalidOperationException("The trace is of another sweep. Delete it.");
            }

            var seconds = Seconds(began, ended);
            Console.WriteLine(
                $"{slots:N0} simulated cores: {seconds:F1} s, {trace.Seconds / seconds:F1} times as fast. The silos "
                + $"used {(cluster.ProcessorTime - processor).TotalSeconds:F1} s of real cores.");

            // A silo writes its timeline when it hears that the sweep is over.
            await Task.Delay(TimeSpan.FromSeconds(1));
            foreach (var stage in Timeline.Take(folder.FullName).Append(new("result stored", ended, ended, 0)))
            {
                Console.WriteLine(
                    $"  {stage.Name,-14}{Seconds(stage.Began, stage.Ended),6:F2} s, "
                    + $"after a wait of {Seconds(began, stage.Began):F2} s; cores busy for {stage.Busy:F1} s");
                began = stage.Ended;
            }
        }

        if (kept is null)
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Describe(SweepTrace trace)
    {
        Console.WriteLine($"A real sweep of {trace.Cells.Length:N0} cells takes {trace.Seconds:F1} s on one core");
        foreach (var round in trace.Cells.GroupBy(cell => cell.Round))
        {
            var longest = round.Max(cell => cell.Seconds + cell.Preparations.Sum(one => trace.Preparations[one]));
            Console.WriteLine(
                $"  round {round.Key}: {round.Count():N0} cells, {round.Sum(cell => cell.Seconds):F1} s; the longest "
                + $"takes {longest:F2} s with its preparation; {round.Sum(cell => cell.Result.Length) >> 10:N0} KB");
        }

        Console.WriteLine(
            $"  preparation {trace.Preparations.Sum():F1} s, between rounds {trace.BetweenRounds:F1} s, final fit "
            + $"{trace.FinalFit:F1} s ({trace.FinalFitElapsed:F1} s on all cores); {trace.Outcome.Length >> 10:N0} KB");
    }

    /// <summary>The default grid, with its folds repeated. The paper's protocol needs no real forecasts.</summary>
    private static Job Grid(int repeats, int seed) => new(new SweepOptions
    {
        Repeats = repeats,
        RefineRounds = 0,
        Metric = Metric.Mean,
        Fit = new FitOptions { Seed = seed, Protocol = Protocol.Paper },
    });

    /// <summary>Starts the silos, and warms them up with a sweep of about two seconds on other data.</summary>
    private static async Task<LocalCluster> StartAsync(int slots, string folder)
    {
        var cluster = await LocalCluster.StartAsync(Silos, slots / Silos, Node.Waiting, folder);
        var warmUp = TrivialCells.Grid(cells: Math.Max(200, 20 * slots), seed: 1);
        await RunAsync(cluster, TrivialCells.Data, new Job(warmUp));
        return cluster;
    }

    /// <summary>Uploads the data, and then times the sweep.</summary>
    private static async Task<(SweepStatus Status, long Began, long Ended)> RunAsync(
        LocalCluster cluster, Dataset data, Job job)
    {
        var jobs = cluster.Client.Jobs;
        var id = await jobs.SubmitAsync(await PlannedJob.CreateAsync(data, job, default), uploaded: null, default);
        var began = Stopwatch.GetTimestamp();
        var status = await jobs.WatchAsync(id, default).LastAsync();
        return status.State == SweepState.Done
            ? (status, began, Stopwatch.GetTimestamp())
            : throw new InvalidOperationException(status.Failure);
    }

    private static double Seconds(long from, long to) => Stopwatch.GetElapsedTime(from, to).TotalSeconds;
}
