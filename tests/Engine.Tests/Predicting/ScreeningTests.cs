using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Tests;

public sealed class ScreeningTests
{
    private static readonly Ranks Ranks = new(2, 1, 2);
    private static readonly Dataset Training = WearingFleet.Of(60, seed: 1);
    private static readonly Dataset Service = WearingFleet.Of(8, seed: 2).At(30);
    private static readonly Model Model = Fleets.Fit(Training, Ranks);

    [Theory]
    [InlineData(0, 20, 22)]
    [InlineData(-999, 1, 6)]
    [InlineData(400, 10, 17)]
    [InlineData(0, 28, 30)]
    [InlineData(0, 5, 30)]
    public void A_dropout_counts_as_empty_cells(double reading, int first, int last)
    {
        Dataset With(double value) =>
            Service.Map((_, frame, channel, real) => channel == 0 && frame >= first && frame <= last ? value : real);

        Assert.Equal(Lives(With(double.NaN)), Lives(With(reading)));
        Assert.Contains("of temperature as missing", Assert.Single(Model.Notices(With(reading))));
    }

    [Fact]
    public void A_stuck_sensor_counts_as_missing_after_its_first_reading()
    {
        Dataset With(double value) =>
            Service.Map((_, frame, channel, real) => channel != 0 || frame < 12 ? real : frame == 12 ? 62 : value);

        Assert.Equal(Lives(With(double.NaN)), Lives(With(62)));
        Assert.All(Model.Predict(With(62)), prediction => Assert.True(prediction.Flags.HasFlag(Warnings.Partial)));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(28)]
    public void A_step_that_lasts_is_real(int first)
    {
        var stepped = Service.Map((_, frame, channel, value) => channel == 0 && frame >= first ? value + 100 : value);

        Assert.Empty(Model.Notices(stepped));
        Assert.All(
            Model.Predict(stepped), prediction => Assert.Equal(first > 20, prediction.Flags.HasFlag(Warnings.Jump)));
    }

    [Fact]
    public void A_counter_may_leap_and_rest()
    {
        var counting =
            Training.Map((asset, frame, channel, value) => channel != 2 ? value : frame > asset.Life - 4 ? 8 : 0);
        var service = Service.Map((_, frame, channel, value) => channel != 2 ? value : frame is 20 or 21 ? 5000 : 0);

        Assert.Empty(Fleets.Fit(counting, Ranks).Notices(service));
    }

    [Fact]
    public void A_code_in_training_does_no_more_harm_than_an_empty_cell()
    {
        Model With(double value) => Fleets.Fit(
            Training.Map((asset, frame, channel, real) =>
                asset.Name[^1] is '0' or '5' && channel == 0 && frame is > 8 and < 15 ? value : real),
            Ranks);

        Assert.Equal(
            With(double.NaN).Predict(Service).Select(p => p.Life), With(-999).Predict(Service).Select(p => p.Life));
    }

    [Theory]
    [InlineData(14.71, false)]
    [InlineData(30, true)]
    public void A_channel_that_was_constant_but_for_rounding_is_not_used_and_a_real_change_is_flagged(
        double now, bool flagged)
    {
        var model = Fleets.Fit(
            Training.Map((asset, _, channel, value) => channel != 2 ? value : asset.Life > 40 ? 14.7 : 14.7f), Ranks);
        IReadOnlyList<Prediction> At(double reading) =>
            model.Predict(Service.Map((_, _, channel, value) => channel == 2 ? reading : value));

        Assert.Equal(At(14.7).Select(p => p.Life), At(now).Select(p => p.Life));
        Assert.All(At(now), prediction => Assert.Equal(flagged, prediction.Flags.HasFlag(Warnings.Unlike)));
    }

    [Fact]
    public void An_asset_younger_than_any_that_was_watched_gets_the_fleets_own_law()
    {
        var model = Fleets.Fit(WearingFleet.Of(200, seed: 1).Only(frame => frame >= 20), Ranks);
        var prediction = model.Predict(Service.At(15))[0];

        // The lives are lognormal, with a median of 40 and 90% of them between 26.5 and 60.4.
        Assert.Equal(Warnings.Younger, prediction.Flags);
        Assert.Empty(model.Notices(Service));
        Fleets.AssertClose(
            [26.5, 40, 60.4], [prediction.Quantile(0.05), prediction.Life, prediction.Quantile(0.95)], 0.08);
    }

    [Fact]
    public void A_life_past_every_failure_is_flagged_and_its_interval_still_covers()
    {
        var all = WearingFleet.Of(150, seed: 1);
        var stopped =
            all.With(all.Assets.Select(a => a.Life > 31 ? a.FirstFrames(31) with { Life = 31, Failed = false } : a));
        var model = Fleets.Fit(stopped, Ranks);
        var service = WearingFleet.Of(200, seed: 2).At(24);

        Assert.All(model.Predict(service).Where(p => p.Life > 31), p => Assert.True(p.Flags.HasFlag(Warnings.Beyond)));
        Assert.InRange(model.Coverage(service), 0.85, 1);
    }

    [Fact]
    public void Whitening_finds_wear_under_operating_points_that_change_every_row()
    {
        var random = new Random(3);
        Dataset Loaded(Dataset fleet)
        {
            var load = 0.0;
            return fleet.Map((_, _, channel, value) =>
                value + ((channel + 1) * (load = channel == 0 ? 100 * random.Next(3) : load)));
        }

        var training = Loaded(Training);
        var service = Loaded(WearingFleet.Of(100, seed: 2).At(25));
        double Error(bool whiten) => Fleets.Fit(training, new Ranks(1, 1, 2), new FitOptions { Whiten = whiten })
            .Score(service, Cuts.Whole, 0.9).Average(prediction => prediction.Error);

        Assert.True(Error(whiten: true) < 0.4 * Error(whiten: false));
    }

    [Fact]
    public void A_long_stream_is_averaged_over_spans_that_are_read_only_when_complete()
    {
        var stream = new Asset("1", new[] { 1, 2, 3, 4, 9, 11 }, new[] { 1, 2, double.NaN, 4, 9, 11 });
        var binned = new TimeBinning(3).Apply(stream, stream.FrameCount, inScratch: false);

        Assert.Equal([1, 4, 10, 13], binned.FrameNumbers.ToArray());
        Assert.Equal([1, 3, 9, 11], binned.Values.ToArray());
    }

    private static double[] Lives(Dataset fleet) => [.. Model.Predict(fleet).Select(prediction => prediction.Life)];
}
