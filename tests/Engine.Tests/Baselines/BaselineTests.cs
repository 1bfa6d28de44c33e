using GridCV.Engine.Baselines;
using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Jobs;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Simulation;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Tests;

public sealed class BaselineTests
{
    private static readonly FitOptions Paper = new() { Protocol = Protocol.Paper };

    [Theory]
    [InlineData(Gaps.Frames)]
    [InlineData(Gaps.Both)]
    public void Tmac_recovers_a_low_rank_tensor_and_new_streams_from_it(Gaps gaps)
    {
        static double Truth(Asset asset, int frame, int entry) =>
            (asset.Life!.Value / 40 * frame * (1 + (entry / 5)) * (2 + (entry % 5)) / 50)
                + (Math.Sin(asset.Life.Value) * Math.Cos(frame));
        Dataset Draw(int seed) =>
            Fleets.Noisy(seed, gaps, assets: 60, frames: 9)
                .Map((a, f, e, value) => double.IsNaN(value) ? value : Truth(a, f, e));
        static double Error(Dataset fleet, StoredStreams completed) =>
            Math.Sqrt(completed.Layout.Order.Index().Average(asset =>
                Enumerable.Range(0, 180).Average(i =>
                    Math.Pow(
                        completed.Values(asset.Index / 8)[i][asset.Index % 8]
                            - Truth(fleet.Assets[asset.Item], (i / 20) + 1, i % 20),
                        2))));

        var train = Draw(1);
        var test = Draw(2);
        var training = new TrainingSet(train, train.Assets, Paper, rankLimit: 4, BuildContext.Plain);
        var tmac = new Tmac(training.Streams, BuildContext.Plain, Fleets.Token);

        var naive = Math.Sqrt(train.Assets.Average(asset => Enumerable.Range(0, 180).Average(i =>
        {
            var frame = (i / 20) + 1;
            var entry = i % 20;
            var seen =
                asset.FrameNumbers.Span.IndexOf(frame) is >= 0 and var position
                    && !double.IsNaN(asset.Frame(position)[entry]);
            return seen
                ? 0
                : Math.Pow(train.Assets.Average(other => Truth(other, frame, entry)) - Truth(asset, frame, entry), 2);
        })));

        // Against filling each gap with the fleet's mean.
        Assert.InRange(Error(train, tmac.Completed), 0, naive / 5);
        var heldOut = PackedStreams.Of(test.Assets, new BatchLayout(test.Assets), 4, 5, BuildContext.Plain);
        Assert.InRange(Error(test, tmac.Complete(heldOut, Fleets.Token)), 0, naive / 5);
    }

    [Fact]
    public void Mpca_of_single_vectors_is_principal_component_analysis()
    {
        var data = Matrix<double>.Build.Random(30, 6, 1) * Matrix<double>.Build.DenseOfDiagonalArray(
            [9, 5, 3, 1, 0.5, 0.1]) * Matrix<double>.Build.Random(6, 6, 2);
        var fleet = Fleets.OneFrame(data.EnumerateRows().Select((row, i) => ((row + 50).ToArray(), 10.0 + i, true)));
        var training = new TrainingSet(fleet, fleet.Assets, Paper, rankLimit: 0, BuildContext.Plain);
        var completion = new Completion(training, training.Streams, null, 1, BuildContext.Plain, Fleets.Token);
        var means = data.ColumnSums() / 30;
        var svd = data.MapIndexed((_, j, value) => value - means[j]).Svd();
        var rows = Mpca.Fit(completion, new Ranks(2, 1, 1)).Rows;

        Fleets.AssertClose(
            [1, 1],
            (svd.VT * Matrix<double>.Build.DenseOfRowMajor(6, 2, rows.Values)).Diagonal().Select(Math.Abs),
            1e-9);
        var twoHold = svd.S.Take(2).Sum(value => value * value) / (svd.S * svd.S);
        Assert.Equal(
            (new Ranks(2, 1, 1), new Ranks(3, 1, 1)),
            (completion.RanksExplaining(twoHold - 1e-6), completion.RanksExplaining(twoHold + 1e-6)));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.3, 0)]
    [InlineData(0, 0.3)]
    public void A_sample_of_a_fold_gives_the_ranks_and_the_directions_of_the_whole(double frames, double pixels)
    {
        var fleet = new HeatSimulation(Assets: 150, Missing: frames, MissingPixels: pixels, Size: 8).Split().Train;
        var training = new TrainingSet(fleet, fleet.Assets, new FitOptions(), rankLimit: 0, BuildContext.Plain);
        Completion Complete(PackedStreams streams) => new(training, streams, null, 1, BuildContext.Plain, Fleets.Token);

        var sample = CompletionSample.Of(training, BuildContext.Plain, maxBytes: 0);
        Assert.Equal((32, training.Streams.Layout.LastFrame), (sample.Layout.Count, sample.Layout.LastFrame));
        Assert.Same(training.Streams, CompletionSample.Of(training, BuildContext.Plain));

        var ofSample = Complete(sample);
        var ofAll = Complete(training.Streams);
        Assert.Equal(ofAll.RanksExplaining(0.9), ofSample.RanksExplaining(0.9));
        Assert.All(ofAll.Spectra.Zip(ofSample.Spectra), spectra => Assert.InRange(
            Math.Abs(
                Vectors.Dot(spectra.First.Directions.Leading(1).Values, spectra.Second.Directions.Leading(1).Values)),
            0.99,
            1 + 1e-9));
    }

    [Fact]
    public void A_sweep_can_take_its_ranks_from_the_variance_explained()
    {
        var result = Fleets.Sweep(Fleets.Noisy(seed: 1, Gaps.Frames, assets: 60), Fleets.SmallGrid with { Fve = 0.5 });
        Assert.Equal(3, result.Candidates.Count);
        Assert.Equal(result.Model.Candidate, result.Best.Candidate);
        Assert.InRange(result.Best.Candidate.Ranks.Features, 1, 58);
    }

    [Theory]
    [InlineData(Protocol.Paper, 1)]
    [InlineData(Protocol.Live, 3)]
    public void A_study_scores_all_three_methods_on_every_asset(Protocol protocol, int cuts)
    {
        var fleet = new HeatSimulation(Assets: 75, Missing: 0.1, Size: 9).Split().Train;
        var study = LocalSweep.Run(
            fleet,
            new Job(Fleets.SmallGrid with { Fit = new() { Protocol = protocol } }, OuterFolds: 3),
            1,
            Fleets.Token).Study!;

        Assert.Equal(["supervised", "mpca-cv", "mpca-97"], study.Methods.Select(method => method.Name));
        Assert.All(study.Methods, method => Assert.Equal(
            (60 * cuts, 3, true), (method.Errors.Count, method.Chosen.Count, method.MedianError < 0.05)));
    }
}
