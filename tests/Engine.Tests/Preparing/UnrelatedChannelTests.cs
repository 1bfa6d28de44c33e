using GridCV.Engine.Caching;
using GridCV.Engine.Preparing;
using static GridCV.Engine.Tests.PlantFleet;

namespace GridCV.Engine.Tests;

public sealed class UnrelatedChannelTests
{
    private static readonly SweepOptions Grid = new()
    {
        P1 = [1, 2],
        P3 = [2],
        Alphas = [0.3, 1],
        RefineRounds = 0,
        Folds = 4,
        Heads = [HeadKind.Landmark, HeadKind.Network],
        Tune = [new("network", "steps", [300])],
    };

    private static readonly Dictionary<string, Channel> Tags = new()
    {
        ["noise"] = Noise,
        ["wandering"] = Wandering,
        ["a clock"] = (life, _, _) => Enumerable.Range(0, life).Select(row => 5.0 * row),
        ["a counter"] = (life, _, random) => random.Next(1000) is var start
            ? Enumerable.Range(0, life).Select(row => (double)start + row)
            : [],
        ["a cycle"] = (life, _, random) => 7 * random.NextDouble() is var phase
            ? Enumerable.Range(0, life).Select(row => Math.Sin(phase + (row / 8.0)))
            : [],
        ["a set point"] = (life, _, random) => Enumerable.Repeat(random.Normal(), life),
        ["a load of its own"] = Loaded([1, 0.5], wear: 0),
        ["gaps and codes"] = (life, loads, random) =>
            Wandering(
                life, loads, random).Select(value => random.Next(9) switch { 0 => double.NaN, 1 => -999, _ => value }),
    };

    public static TheoryData<string> KindsOfTag => [.. Tags.Keys];

    [Theory]
    [MemberData(nameof(KindsOfTag))]
    public void Unrelated_tags_of_any_kind_go_and_the_wear_stays(string kind) =>
        Assert.Equal([0, 1, 2], Kept(Of(80, seed: 1, [.. Wear.Times(3), .. Tags[kind].Times(30)])));

    [Fact]
    public void Sensors_that_show_wear_only_together_are_found_among_hundreds_wherever_they_stand()
    {
        var faint = FaintWear(12);
        var kept =
            Kept(Of(100, seed: 1, Enumerable.Range(0, 600).Select(i => i % 50 == 7 ? faint[i / 50] : Wandering)));

        Assert.All(kept, channel => Assert.Equal(7, channel % 50));
        Assert.InRange(kept.Length, 6, 12);
    }

    [Fact]
    public void A_brief_warning_that_only_some_failures_give_is_kept()
    {
        static IEnumerable<double> Warning(int life, double[][] loads, Random random) => random.Next(3) == 0
            ? Enumerable.Range(0, life).Select(row => random.Normal() + (life - row <= 4 ? 4 : 0))
            : Noise(life, loads, random);

        Assert.Equal([20], Kept(Of(60, seed: 1, [.. Wandering.Times(20), Warning])));
    }

    [Fact]
    public void A_fleet_too_small_to_prove_its_sensors_keeps_the_likeliest_eight()
    {
        Channel[] channels = [.. Wear.Times(6), .. Noise.Times(20)];

        var kept = Kept(Of(8, seed: 1, channels));

        Assert.InRange(kept.Length, 8, 12);
        Assert.Equal([0, 1, 2, 3, 4, 5], kept[..6]);
        Assert.Equal([0, 1, 2, 3, 4, 5], Kept(Of(40, seed: 1, channels)));
    }

    [Fact]
    public void Ranks_above_the_channels_that_are_left_score_as_they_do_alone()
    {
        var fleet = Of(60, seed: 1, [.. Wear.Times(2), .. Noise.Times(6)]);
        var grid = Grid with { Heads = [HeadKind.Landmark], Tune = [] };
        double?[] ScoresAt(int p1, SweepOptions options) => [.. Fleets.Sweep(fleet, options).Candidates
            .Where(one => one.Candidate.View == View.Plain && one.Candidate.Ranks.P1 == p1).Select(one => one.Score)];

        var together = ScoresAt(2, grid with { P1 = [1, 2, 3] });

        Assert.Equal(2, together.OfType<double>().Distinct().Count());
        Assert.Equal(ScoresAt(2, grid with { P1 = [2] }), together);
        Assert.Equal(ScoresAt(3, grid with { P1 = [3] }), together);
    }

    [Fact]
    public void A_sweep_says_which_channels_it_uses_and_new_data_may_lack_the_others()
    {
        Channel[] sensors = [Wear, (life, loads, random) => Wear(life, loads, random).Select(x => x + random.Normal())];
        Channel constant = (life, _, _) => Enumerable.Repeat(1.0, life);
        var fleet = Of(80, seed: 1, [.. sensors, .. Wandering.Times(30), constant]);
        var result = Fleets.Sweep(fleet, Grid);
        var service = Of(100, seed: 2, sensors);

        Assert.Equal("c0", result.Channels!.Used[0].Name);
        Assert.InRange(result.Channels.Used[0].Share, 0.8, 1);
        Assert.Equal(1, result.Channels.Used.Sum(channel => channel.Share), 1e-9);
        Assert.Equal(fleet.Channels!.Skip(2), result.Channels.Ignored.Except(["c1"]));
        Assert.Contains(result.Notices, notice => notice.Contains("showed no relation to failure"));
        Assert.Contains(result.Notices, notice => notice.Contains("never change: c32."));
        Assert.InRange(result.Model.ErrorOverAge(service), 0, 0.5);
        Assert.DoesNotContain(result.Model.Predict(service.At(20)), one => one.Flags.HasFlag(Warnings.Partial));

        var kept = Fleets.Sweep(fleet, Grid with { KeepChannels = true, Heads = [HeadKind.Landmark], Tune = [] });
        Assert.Equal(["c32"], kept.Channels!.Ignored);
    }

    [Fact]
    public void A_channel_that_only_the_forest_can_read_is_taken_back_by_the_folds()
    {
        // It rises in some assets and falls in others, so no regression sees it.
        static IEnumerable<double> EitherWay(int life, double[][] loads, Random random) =>
            (2 * random.Next(2)) - 1 is var sign ? Wear(life, loads, random).Select(value => 3 * sign * value) : [];
        Channel weak = (life, loads, random) => Wear(life, loads, random).Select(value => value + random.Normal());
        Channel[] channels = [weak, EitherWay, .. Noise.Times(4)];
        var fleet = Of(120, seed: 1, channels);
        var result =
            Fleets.Sweep(fleet, Grid with { Heads = [HeadKind.Landmark, HeadKind.Forest], Tune = [], Folds = 5 });

        Assert.Equal([0], Kept(fleet));
        Assert.Contains(result.Channels!.Used, channel => channel.Name == "c1");
        Assert.InRange(result.Model.ErrorOverAge(Of(100, seed: 2, channels)), 0, 0.5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Hundreds_of_wandering_tags_show_no_skill(int seed)
    {
        var result = Fleets.Sweep(Of(60, seed, Wandering.Times(300)), Grid);
        var service = Of(150, seed + 10, Wandering.Times(300));

        Assert.False(Scoring.LikelihoodGain.OverAgeAlone(result.Risks!)!.Value.IsClear);
        Assert.InRange(result.Model.ErrorOverAge(service), 0.9, 1.15);
        Assert.InRange(result.Model.Coverage(service.At(20)), 0.83, 0.97);
    }

    [Fact]
    public void A_table_of_hundreds_of_channels_is_whitened_and_its_operating_point_drops_out()
    {
        // The operating point changes with every row, and is a hundred times the wear.
        Dataset Draw(int seed) => Of(60, seed, Enumerable.Range(0, 300).Select(i => Loaded([], Math.Sin(i)))).Map(
            (asset, frame, channel, value) =>
                value + (100 * Math.Cos(channel) * Math.Sin(asset.Life!.Value * frame * frame)));
        var candidate = new Candidate(1, new Ranks(1, 1, 2), LifeLaw.Lognormal) { View = View.AllChannels };
        using var file = new MemoryStream();
        Model.Fit(Draw(1), candidate, cancellationToken: Fleets.Token).Save(file);
        file.Position = 0;
        var unwhitened = Model.Fit(Draw(1), candidate, new() { Whiten = false }, Fleets.Token);

        Assert.InRange(Model.Load(file).ErrorOverAge(Draw(2)), 0, 0.3);
        Assert.InRange(unwhitened.ErrorOverAge(Draw(2)), 0.8, 2);
    }

    private static int[] Kept(Dataset fleet)
    {
        int[] all = [.. Enumerable.Range(0, fleet.Rows)];
        return [.. all.Except(UnrelatedChannels.Among(fleet.Assets, all, fleet.Timeline, BuildContext.Plain))];
    }
}
