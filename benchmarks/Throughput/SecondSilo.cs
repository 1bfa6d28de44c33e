using System.Diagnostics;
using GridCV.Engine.Simulation;

namespace GridCV.Throughput;

/// <summary>Two one-thread silos against one, on real cells.</summary>
internal static class SecondSilo
{
    private static readonly Dataset Data = new HeatSimulation().Split().Train;

    /// <summary>Repeats the default round's folds as often as it takes to keep one silo busy for this long.</summary>
    public static async Task RunAsync(TimeSpan atLeast)
    {
        Console.WriteLine("Real cells on new one-thread silos, from upload to result, with equal scores");
        foreach (var exact in (bool[])[false, true])
        {
            var options = new SweepOptions { Repeats = 2, RefineRounds = 0, Fit = new FitOptions { Exact = exact } };
            var first = await MeasureAsync(silos: 1, options);
            while (first.Seconds < atLeast.TotalSeconds)
            {
                var growth = 1.2 * atLeast.TotalSeconds / first.Seconds;
                options = options with { Repeats = (int)Math.Ceiling(options.Repeats * growth) };
                first = await MeasureAsync(silos: 1, options);
            }

            // In the order 1, 2, 2, 1, so that a machine whose speed drifts favours neither.
            Run[] two = [await MeasureAsync(silos: 2, options), await MeasureAsync(silos: 2, options)];
            Run[] one = [first, await MeasureAsync(silos: 1, options)];
            if (!one.Concat(two).All(run => run.Scores.SequenceEqual(first.Scores)))
            {
                throw new InvalidOperationException("The runs gave different scores.");
            }

            Console.WriteLine($"{first.Cells:N0} {(exact ? "exact" : "default")} cells: "
                + $"one silo {one[0].Seconds:F1} and {one[1].Seconds:F1} s, two {two[0].Seconds:F1} and "
                + $"{two[1].Seconds:F1} s: {one.Sum(run => run.Seconds) / two.Sum(run => run.Seconds):F2} times "
                + "as fast");
        }
    }

    private static async Task<Run> MeasureAsync(int silos, SweepOptions options)
    {
        await using var cluster = await LocalCluster.StartAsync(silos, threads: 1);
        var clock = Stopwatch.StartNew();
        var result = await cluster.Client.GetResultAsync(await cluster.Client.SubmitAsync(Data, options));
        return new Run(clock.Elapsed.TotalSeconds, result.Cells.Total, [.. result.Candidates.Select(row => row.Score)]);
    }

    private sealed record Run(double Seconds, int Cells, double?[] Scores);
}
