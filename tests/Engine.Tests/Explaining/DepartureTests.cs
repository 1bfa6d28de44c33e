using GridCV.Engine.Explaining;

namespace GridCV.Engine.Tests;

public sealed class DepartureTests
{
    [Fact]
    public void The_channel_that_warned_of_the_training_failures_comes_first_in_any_order_of_channels()
    {
        var profile = FleetProfile.Learn(Table(["noise", "wear", "counter"], WearsIn(1)));

        // The noise is the farthest out, but never moved before a failure.
        var today = Table(["counter", "noise", "WEAR"], (row, used) => row == 1 ? 500 : WearsIn(2)(row, used));
        var departures = Departure.Of(today.Assets[0], today, profile);

        Assert.Equal(["wear", "noise"], departures.Select(one => one.Profile.Signal.Channel));
        Assert.False(departures[0].IsAbove);
        Assert.Equal(1, departures[0].FailedAlike);
        Assert.Equal(today.Assets[0].LastFrame, departures[0].History[^1].Age);
    }

    [Fact]
    public void Wear_that_a_changing_load_hides_is_found_in_its_own_channel_and_units()
    {
        var random = new Random(2);
        var load = 0.0;
        double Level(int row, double used)
        {
            load = row == 0 ? 100 * random.Next(4) : load;
            return row == 0 ? 100 * load : ((row + 1) * load) + WearsIn(2)(row, used);
        }

        var fleet = Table(["load", "flow", "wear", "speed"], Level);
        var profile = FleetProfile.Learn(fleet);
        var today = fleet.Map((_, _, channel, value) => channel == 3 ? double.NaN : value);

        Assert.All(today.Assets, asset =>
        {
            var first = Departure.Of(asset, today, profile)[0];
            Assert.Equal("wear", first.Profile.Signal.Channel);
            Assert.InRange(first.Level - first.Profile.Normal.High, -10, -8);
        });
    }

    [Fact]
    public void A_rare_dropout_of_all_channels_is_no_operating_point()
    {
        var fleet = Table(["a", "b", "c", "d"], (_, _) => 50).Map((_, frame, _, value) => frame == 20 ? 0 : value);

        Assert.Null(FleetProfile.Learn(fleet).OperatingPoint);
    }

    [Fact]
    public void A_young_asset_or_one_without_readings_has_not_moved()
    {
        var fleet = Table(["wear"], WearsIn(0));
        var profile = FleetProfile.Learn(fleet);

        Assert.All(fleet.Assets, asset => Assert.Empty(Departure.Of(asset.FirstFrames(12), fleet, profile)));
        Assert.Empty(Departure.Of(new Asset("silent", new[] { 1 }, new[] { double.NaN }), fleet, profile));
    }

    [Fact]
    public void The_region_of_an_image_that_heats_up_is_found()
    {
        var fleet = new Dataset(10, 10, Assets(100, (pixel, used) => pixel is 46 or 57 ? 20 * used * used : 0));
        var first = Departure.Of(fleet.Assets[0], fleet, FleetProfile.Learn(fleet))[0];
        Assert.Equal(new Signal(null, Row: 4, Rows: 2, Column: 6, Columns: 2), first.Profile.Signal);
    }

    [Fact]
    public void Of_very_many_channels_those_that_move_are_kept()
    {
        var profile = FleetProfile.Learn(Table([.. Enumerable.Range(0, 200).Select(i => $"c{i}")], WearsIn(199)));
        Assert.Equal((64, "c199"), (profile.Signals.Count, profile.Signals[^1].Signal.Channel));
    }

    private static Func<int, double, double> WearsIn(int channel) =>
        (row, used) => row == channel ? -10 * used * used : 0;

    private static Dataset Table(string[] channels, Func<int, double, double> level) =>
        new(channels.Length, 1, Assets(channels.Length, level)) { Channels = channels };

    /// <summary>
    /// Assets that run to failure. A value's level depends on its position and on the share of life used.
    /// </summary>
    private static IEnumerable<Asset> Assets(int size, Func<int, double, double> level)
    {
        var random = new Random(1);
        return Enumerable.Range(1, 30).Select(number =>
        {
            int[] frames = [.. Enumerable.Range(1, 40 + number)];
            var values = frames.SelectMany(frame => Enumerable.Range(0, size)
                .Select(i => level(i, (double)frame / frames.Length) + (0.1 * random.NextDouble())));
            return new Asset($"{number}", frames, values.ToArray()) { Life = frames.Length };
        });
    }
}
