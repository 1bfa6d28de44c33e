using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class MaskTests
{
    private static readonly Ranks Ranks = new(2, 2, 2);

    [Theory]
    [InlineData(Gaps.Frames)]
    [InlineData(Gaps.Both)]
    public void Nothing_under_the_mask_or_around_the_data_affects_a_result(Gaps gaps)
    {
        var clean = Fleets.Noisy(seed: 2, gaps);
        var expected = Lives(clean);

        // Missing entries become another NaN, each stream is hemmed in by junk, and so is all the memory behind unused
        // lanes.
        var otherNaN = BitConverter.Int64BitsToDouble(0x7FF8_0000_DEAD_BEEF);
        var dirty = clean.With(clean.Map((_, _, _, value) => double.IsNaN(value) ? otherNaN : value).Assets.Select(
            asset =>
                asset.WithFrames(
                    asset.FrameNumbers, ((double[])[1e300, .. asset.Values.Span, 1e300]).AsMemory(1..^1))));
        using (Scratch.Open())
        {
            for (var i = 0; i < 64; i++)
            {
                Scratch.Take(1 << 12).Values.Fill(double.NaN);
            }
        }

        Assert.Equal(expected, Lives(dirty));
    }

    [Fact]
    public void A_missing_entry_is_not_read_as_zero()
    {
        var holes = Fleets.Noisy(seed: 2, Gaps.Entries);
        Assert.NotEqual(
            Lives(holes), Lives(holes.Map((_, _, _, value) => double.IsNaN(value) ? 0 : value)),
            (x, y) => Math.Abs(x - y) < 1e-2);
    }

    [Fact]
    public void A_frame_of_missing_entries_is_a_missing_frame()
    {
        var full = Fleets.Noisy(seed: 4, Gaps.None);
        static bool Hidden(Asset asset, int frame) => frame == 2 + (asset.Name[^1] % 4);
        var masked = full.Map((asset, frame, _, value) => Hidden(asset, frame) ? double.NaN : value);
        var omitted = masked.With(masked.Assets.Select(asset => asset.WithFrames(
            asset.FrameNumbers.ToArray().Where(frame => !Hidden(asset, frame)).ToArray(),
            asset.Values.ToArray().Where(double.IsFinite).ToArray())));

        // The two starts differ a little, so both fits run to the bottom. Frames with holes are never supervised.
        var options = new FitOptions { Screen = false, Tolerance = 1e-13, MaxIterations = 3000 };
        Assert.False(
            new TrainingSet(omitted, omitted.Assets, options, rankLimit: 4, BuildContext.Plain).Streams.HasHoles);
        Fleets.AssertClose(
            Lives(omitted, options, new Ranks(1, 2, 1), alpha: 1), Lives(masked, options, new Ranks(1, 2, 1)), 1e-5);
    }

    private static double[] Lives(
        Dataset dataset, FitOptions? options = null, Ranks? ranks = null, double alpha = 0.5) =>
        [.. Fleets.Fit(dataset, ranks ?? Ranks, options, alpha: alpha).Predict(dataset).Select(one => one.Life)];
}
