using CsCheck;
using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Tests;

public sealed class PackingTests
{
    [Fact]
    public void All_kinds_of_packed_frames_hold_each_assets_own_values() =>
        Gen.Select(Gen.Int, Gen.Enum<Gaps>(), Gen.Int[1, 20], Gen.Int[2, 7], Gen.Int[2, 7]).Sample(
            (seed, gaps, assets, rows, columns) =>
            {
                var fleet =
                    Fleets.Noisy(seed, gaps, assets, rows, columns).Map((_, _, _, value) => (float)value).Assets;
                var layout = new BatchLayout(fleet);
                var dirty = new BuildContext(FullOfNaN);
                Check(fleet, new StoredStreams(fleet, layout, rows, columns, dirty));
                Check(fleet, new BorrowedStreams(fleet, layout, rows, columns));
                Check(fleet, new RecomputedStreams(i => InScratch(fleet[i]), layout, rows, columns, dirty));
                Check(fleet, SingleStreams.From(i => fleet[i], layout, rows, columns, dirty)!);
            },
            seed: "0000000000A1",
            iter: 40,
            threads: 1);

    [Theory]
    [InlineData(Gaps.Frames, 5, 3)]
    [InlineData(Gaps.Both, 5, 3)]
    [InlineData(Gaps.Frames, 43, 37)]
    [InlineData(Gaps.Both, 9, 600)]
    public void A_fit_on_borrowed_streams_is_the_fit_on_stored_ones(Gaps gaps, int rows, int columns)
    {
        var fleet = Fleets.Noisy(seed: 1, gaps, assets: 13, rows, columns).Assets;
        var layout = new BatchLayout(fleet);

        Fleets.AssertClose(
            Fit(new StoredStreams(fleet, layout, rows, columns, BuildContext.Plain)),
            Fit(new BorrowedStreams(fleet, layout, rows, columns)),
            1e-9);
        Assert.Equal(
            Fit(new BorrowedStreams(fleet, layout, rows, columns)),
            Fit(new RecomputedStreams(i => InScratch(fleet[i]), layout, rows, columns, BuildContext.Plain)));
    }

    [Theory]
    [InlineData(Gaps.Frames, 4, 4)]
    [InlineData(Gaps.Both, 7, 9)]
    public void Borrowed_and_stored_streams_have_the_same_sum_of_squares_to_the_last_bit(
        Gaps gaps, int rows, int columns)
    {
        var fleet = Fleets.Noisy(seed: 1, gaps, assets: 29, rows, columns).Assets;

        // The second fold meets most of its streams again, in other lanes.
        foreach (var fold in new[] { fleet, [.. fleet.Skip(3)] })
        {
            var layout = new BatchLayout(fold);
            Assert.Equal(
                new StoredStreams(fold, layout, rows, columns, BuildContext.Plain).TotalSumOfSquares,
                new BorrowedStreams(fold, layout, rows, columns).TotalSumOfSquares);
        }
    }

    [Theory]
    [InlineData(8, 0.25, typeof(SingleStreams))]
    [InlineData(8, 0.1, typeof(StoredStreams))]
    [InlineData(8, double.NaN, typeof(StoredStreams))]
    [InlineData(80, 0.1, typeof(BorrowedStreams))]
    [InlineData(160, 0.25, typeof(BorrowedStreams))]
    public void Streams_are_stored_in_as_little_as_loses_no_bit_and_large_ones_not_at_all(
        int assets, double last, Type expected)
    {
        var numbers = Enumerable.Range(1, 10).ToArray();
        var values = new double[10 * 100 * 100];
        values[^1] = last;
        Asset[] fleet = [.. Enumerable.Repeat(new Asset("", numbers, values), assets)];

        Assert.IsType(expected, PackedStreams.Of(fleet, new BatchLayout(fleet), 100, 100, BuildContext.Plain));
    }

    [Fact]
    public void Values_that_singles_hold_exactly_give_the_bits_that_doubles_give()
    {
        var fleet = Fleets.Noisy(seed: 1, Gaps.Frames).Map((_, _, _, value) => (float)value).Assets;
        var layout = new BatchLayout(fleet);

        Assert.Equal(
            Fit(new StoredStreams(fleet, layout, 4, 5, BuildContext.Plain)),
            Fit(Assert.IsType<SingleStreams>(PackedStreams.Of(fleet, layout, 4, 5, BuildContext.Plain))));
    }

    private static double[] Fit(PackedStreams streams)
    {
        using var scope = Scratch.Open();
        var random = new SeededRandom(0);
        var fit = new BlockFit(streams, new Basis(
            Factor.Random(streams.Rows, 2, random),
            Factor.Random(streams.Columns, 3, random),
            Factor.Random(streams.Layout.LastFrame, 2, random)));
        fit.Iterate();
        fit.Iterate();
        return [fit.Objective, .. fit.Basis.Rows.Values, .. fit.Basis.Columns.Values, .. fit.Basis.Time.Values];
    }

    private static Asset InScratch(Asset asset)
    {
        var values = Scratch.OrHeap(asset.Values.Length, inScratch: true);
        asset.Values.CopyTo(values);
        return asset.WithFrames(asset.FrameNumbers, values);
    }

    private static LaneBuffer FullOfNaN(int length)
    {
        var buffer = new LaneBuffer(length);
        buffer.Values.Fill(double.NaN);
        return buffer;
    }

    private static void Check(IReadOnlyList<Asset> fleet, PackedStreams packed)
    {
        var layout = packed.Layout;
        var mask = new LaneBuffer(packed.Pixels);
        for (var place = 0; place < layout.Batches * LaneBuffer.Width; place++)
        {
            var (batch, lane) = Math.DivRem(place, LaneBuffer.Width);
            var asset = place < layout.Count ? fleet[layout.Order[place]] : null;
            Assert.Subset(layout.Frames(batch).ToArray().ToHashSet(), asset?.FrameNumbers.ToArray().ToHashSet() ?? []);
            for (var slot = 0; slot < layout.Frames(batch).Length; slot++)
            {
                using var scope = Scratch.Open();
                var position = asset?.FrameNumbers.Span.IndexOf(layout.Frames(batch)[slot]) ?? -1;
                var values = packed.Read(batch, slot);
                packed.Mask(batch, slot, mask.Span);
                for (var i = 0; i < packed.Pixels; i++)
                {
                    var value = position < 0 ? double.NaN : asset!.Frame(position)[i];
                    Assert.Equal(double.IsNaN(value) ? (0, 0) : (value, 1.0), (values[i][lane], mask.Span[i][lane]));
                }
            }
        }

        var all = fleet.SelectMany(asset => asset.Values.ToArray()).ToList();
        Assert.Equal(all.Exists(double.IsNaN), packed.HasHoles);
        Fleets.AssertClose([all.Where(double.IsFinite).Sum(value => value * value)], [packed.TotalSumOfSquares], 1e-12);
    }
}
