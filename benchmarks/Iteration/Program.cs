// Times one exact iteration of the block fit on one thread, beside what the core can do at best. Prints a line of JSON
// for each rank. Usage: Iteration train.npy train-lives.csv
using System.Text.Json;
using GridCV.Engine;
using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Formats;
using GridCV.Iteration;

var dataset = DatasetReader.Read(args[0], args[1]).Dataset;
var options = new FitOptions { Protocol = Protocol.Paper, Exact = true };
var training = new TrainingSet(dataset, dataset.Assets, options, rankLimit: 4, BuildContext.Plain);
var bandwidth = Machine.BytesPerSecond(training.Streams.Bytes);
var peak = Machine.FlopsPerSecond();
var values = dataset.Assets.Sum(asset => (double)asset.Values.Length);
var valueBytes = training.Streams is SingleStreams ? sizeof(float) : sizeof(double);

foreach (var rank in (int[])[1, 4])
{
    using var scope = Scratch.Open();
    var start = Start.Of(training, new Ranks(rank, rank, rank), LifeLaw.Lognormal, options, CancellationToken.None);
    var fit = new BlockFit(training.Streams, start.Basis);
    fit.Supervise(training.Lives, LifeLaw.Lognormal, alpha: 0.5, start.Regression);
    var seconds = Machine.MedianSeconds(fit.Iterate);

    // An iteration reads the observed values twice, with one multiplication and one addition for each value and rank.
    Console.WriteLine(JsonSerializer.Serialize(new
    {
        rank,
        seconds,
        bandwidth,
        peak,
        bandwidthShare = 2 * valueBytes * values / seconds / bandwidth,
        peakShare = 4 * rank * values / seconds / peak,
    }));
}
