using System.Diagnostics;
using GridCV.Engine.Data;
using GridCV.Engine.Simulation;

namespace GridCV.Throughput;

/// <summary>A dataset of more bytes than an array can hold, through PostgreSQL to a silo.</summary>
internal static class LargeDataset
{
    public static async Task RunAsync(int frameSide)
    {
        var data = new HeatSimulation(Size: frameSide).Split().Train;
        var bytes = DatasetCodec.Length(data);
        var options = new SweepOptions { P1 = [1, 2], P2 = [1, 2], P3 = [1, 2], Folds = 3 };
        await using var cluster = await LocalCluster.StartAsync(silos: 1, Environment.ProcessorCount);

        var clock = Stopwatch.StartNew();
        var id = await cluster.Client.SubmitAsync(data, options);
        var uploaded = clock.Elapsed;
        var result = await cluster.Client.GetResultAsync(id);

        Console.WriteLine($"A dataset of {bytes >> 20:N0} MB on a cluster: uploaded in {uploaded.TotalSeconds:F0} s");
        Console.WriteLine($"{result.Cells} in {(clock.Elapsed - uploaded).TotalSeconds:F0} s more");
        Console.WriteLine(
            $"the silo's peak memory: {cluster.PeakBytes >> 20:N0} MB, {(double)cluster.PeakBytes / bytes:F2} "
            + "times the dataset");
    }
}
