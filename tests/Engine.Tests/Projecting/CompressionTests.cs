using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Packing;
using GridCV.Engine.Simulation;

namespace GridCV.Engine.Tests;

public sealed class CompressionTests
{
    [Theory]
    [InlineData(21)]
    [InlineData(60)]
    public void Compressed_frames_predict_as_exact_ones_do(int size)
    {
        var (train, test) = new HeatSimulation(Assets: 100, Size: size).Split();
        Assert.Equal((size, size), SizeFitted(train.With(train.Assets.Take(4))));
        Assert.Equal((12, 12), SizeFitted(train));
        Assert.Equal((size, size), SizeFitted(train, new FitOptions { Exact = true }));
        Fleets.AssertClose(Lives(train, test, exact: true), Lives(train, test, exact: false), 2e-4);
    }

    [Theory]
    [InlineData(0, 1, true)]
    [InlineData(300, 1, true)]
    [InlineData(1e6, 1, false)]
    [InlineData(0, 1e60, false)]
    [InlineData(0, 1e-60, false)]
    public void Single_precision_is_used_only_where_it_loses_nothing(double offset, double scale, bool expected)
    {
        var (train, test) = new HeatSimulation(Assets: 100).Split();
        train = Changed(train);
        test = Changed(test);
        Dataset Changed(Dataset fleet) => fleet.Map((_, _, _, value) => offset + (scale * value));

        Assert.Equal(expected, Fitted(train) is SingleStreams);
        Fleets.AssertClose(Lives(train, test, exact: true), Lives(train, test, exact: false), 1e-3);
    }

    [Fact]
    public void Compression_stands_aside_when_it_would_lose_what_a_fit_needs()
    {
        // Thirty rows of strong noise outweigh the last row, whose signal is weaker in all but lies along a single
        // column pattern.
        var random = new Random(0);
        var fleet = Fleets.Noisy(seed: 0, Gaps.None, assets: 60, rows: 31, columns: 30);
        var hidden =
            fleet.Map(
                (asset, _, entry, _) => entry / 30 < 30 ? random.Normal() : 0.9 * (asset.Name[^1] % 2 == 0 ? 1 : -1));
        Assert.Equal((31, 30), SizeFitted(hidden));
    }

    [Fact]
    public void Scattered_dead_pixels_are_patched_and_an_occlusion_is_fitted_exactly()
    {
        var (train, test) = new HeatSimulation(Assets: 60, Size: 40).Split();
        static Dataset Dead(Dataset fleet) => fleet.Map((_, _, entry, value) => entry % 211 == 45 ? double.NaN : value);
        static Dataset Occluded(Dataset fleet) =>
            fleet.Map(
                (asset, _, entry, value) => asset.Name == "7" && entry / 40 < 9 && entry % 40 < 9 ? double.NaN : value);

        Assert.Equal((12, 12), SizeFitted(Dead(train)));
        Assert.Equal((40, 40), SizeFitted(Occluded(train)));
        Fleets.AssertClose(
            Lives(Dead(train), Dead(test), exact: true), Lives(Dead(train), Dead(test), exact: false), 5e-4);

        // Where the occluded asset is held out, a compressed fit meets frames that could not be compressed.
        var options = Fleets.SmallGrid with { P1 = [2], P2 = [2], P3 = [1], Alphas = [1] };
        Assert.All(
            Fleets.Sweep(Occluded(train), options).OutOfFold.Where(p => p.Asset == "7"),
            p => Assert.True(p.Error < 0.02));
    }

    [Fact]
    public void Ranks_by_variance_count_the_noise_that_compression_leaves_out_but_not_a_fixed_pattern()
    {
        var random = new Random(0);
        double[] pattern = [.. Enumerable.Range(0, 120 * 120).Select(_ => 0.1 * random.Normal())];
        var fleet = new HeatSimulation(Assets: 80, Size: 120).Split().Train
            .Map((_, _, entry, value) => value + pattern[entry]);
        var options = new FitOptions { Protocol = Protocol.Paper };
        var training = new TrainingSet(fleet, fleet.Assets, options, rankLimit: 0, BuildContext.Plain);

        // The simulated noise has a variance of 0.01 in each entry.
        Assert.Equal((24, 24), (training.Streams.Rows, training.Streams.Columns));
        Assert.InRange(training.Compression!.ExcludedVariance / ((120 * 120) - (24 * 24)), 0.0095, 0.0105);
    }

    [Theory]
    [InlineData(false, typeof(SingleStreams))]
    [InlineData(true, typeof(StoredStreams))]
    public void A_long_standardised_table_is_stored_in_single_precision_unless_exact(bool exact, Type expected)
    {
        var assets = Fleets.Noisy(seed: 1, Gaps.None, assets: 900, rows: 14, columns: 1, frames: 90).Assets;
        var table = new Dataset(14, 1, assets) { Channels = [.. Enumerable.Range(1, 14).Select(i => $"s{i}")] };
        Assert.IsType(expected, Fitted(table, new FitOptions { Exact = exact, Screen = false }));
    }

    private static PackedStreams Fitted(Dataset dataset, FitOptions? options = null) =>
        new TrainingSet(dataset, dataset.Assets, options ?? new FitOptions(), rankLimit: 4, BuildContext.Plain).Streams;

    private static (int, int) SizeFitted(Dataset dataset, FitOptions? options = null) =>
        Fitted(dataset, options) is var streams ? (streams.Rows, streams.Columns) : default;

    private static IEnumerable<double> Lives(Dataset train, Dataset test, bool exact) =>
        Fleets.Fit(train, new Ranks(2, 2, 1), new FitOptions { Exact = exact, Protocol = Protocol.Paper }).Predict(test)
            .Select(p => p.Life);
}
