namespace GridCV.Engine.Tests;

public sealed class PreparationTests
{
    private static readonly Ranks Ranks = new(2, 1, 2);
    private static readonly Dataset Table = Fleets.Noisy(
        seed: 1, Gaps.None, assets: 40, rows: 4, columns: 1, frames: 12)
        .Map((_, _, channel, value) => channel == 2 ? 7 : value).AsTable("heat", "shake", "fixed", "noise");

    [Fact]
    public void A_channels_unit_does_not_matter_unless_standardising_is_off()
    {
        var converted = Table.Map((_, _, channel, value) => channel == 0 ? (1000 * value) + 273 : value);
        var raw = new FitOptions { Standardize = false };

        Fleets.AssertClose(Lives(Table), Lives(converted), 1e-7);
        Assert.NotEqual(Lives(Table, raw), Lives(converted, raw), (x, y) => Math.Abs(x - y) < 1e-2);
    }

    [Fact]
    public void Channels_are_matched_by_name_and_a_missing_one_is_named()
    {
        var model = Fleets.Fit(Table, Ranks);
        Dataset Pick(params int[] channels) => new(channels.Length, 1, Table.Assets.Select(asset => asset.WithFrames(
            asset.FrameNumbers,
            Enumerable.Range(0, asset.FrameCount).SelectMany(i => channels.Select(c => asset.Frame(i)[c])).ToArray())))
        {
            Channels = [.. channels.Select(c => Table.Channels![c].ToUpperInvariant())],
        };

        Assert.Equal(model.Predict(Table).Select(p => p.Life), model.Predict(Pick(3, 0, 1)).Select(p => p.Life));
        var refusal = Assert.Throws<InputException>(() => model.Predict(Pick(0, 2, 3))).Message;
        Assert.All(["channel shake", "4 x 1", "3 x 1"], part => Assert.Contains(part, refusal));
    }

    [Fact]
    public void Another_frame_size_or_interval_is_refused_with_both_named()
    {
        var fleet = Fleets.Noisy(seed: 1, Gaps.None);
        var model = Fleets.Fit(fleet, Ranks);

        Assert.Matches(
            "4 x 5.*5 x 4",
            Assert.Throws<InputException>(() => model.Predict(new Dataset(5, 4, fleet.Assets))).Message);
        Assert.Matches("every 1,.*every 3,", Assert.Throws<InputException>(
            () => model.Predict(new Dataset(4, 5, fleet.Assets) { FrameInterval = 3 })).Message);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    [InlineData(11)]
    public void A_glitch_is_screened_and_reported(int glitch)
    {
        var glitchy =
            Table.Map(
                (asset, frame, channel, value) => (asset.Name, frame, channel) == ("9", glitch, 1) ? 9999 : value);
        var options = Fleets.SmallGrid with { P2 = [1] };
        var notices = Fleets.Sweep(glitchy, options).Notices;

        Assert.Contains(
            notices, notice => notice.Contains($"reading of shake as missing, such as 9999 in 9 frame {glitch}."));
        Assert.Contains(notices, notice => notice.Contains("never change: fixed."));
        Assert.Empty(Fleets.Sweep(
            glitchy, options with { Fit = new() { Screen = false, Standardize = false, DropConstant = false } })
            .Notices);
    }

    [Fact]
    public void A_jump_in_the_newest_frame_is_flagged_and_kept_and_a_lasting_one_is_no_glitch()
    {
        var model = Fleets.Fit(Table, Ranks);
        var jumped = Table.Map((_, frame, _, value) => frame >= 9 ? value + 100 : value);
        var before = model.History(Table)[0];
        var after = model.History(jumped)[0];

        Assert.Equal((false, true), (after[7].Flags.HasFlag(Warnings.Jump), after[8].Flags.HasFlag(Warnings.Jump)));
        Assert.NotEqual(before[8].Life, after[8].Life, 0.1);
        Assert.Equal(12, model.State.Preparation.FrameNumbersOf(jumped.Assets[0]).Length);
    }

    [Fact]
    public void Relative_removes_what_an_asset_had_from_the_start()
    {
        var fleet = Fleets.Noisy(seed: 1, Gaps.Both, assets: 40, frames: 12);
        var offset = fleet.Map((asset, _, entry, value) => value + (asset.Name[^1] * entry));
        var relative = new FitOptions { Relative = true };
        Fleets.AssertClose(Lives(fleet, relative), Lives(offset, relative), 1e-6);
    }

    private static double[] Lives(Dataset dataset, FitOptions? options = null) =>
        [.. Fleets.Fit(dataset, Ranks, options).Predict(dataset).Select(p => p.Life)];
}
