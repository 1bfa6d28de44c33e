using GridCV.Engine.Caching;
using GridCV.Engine.Features;
using GridCV.Engine.Fitting;

namespace GridCV.Engine.Tests;

public sealed class FailureThresholdTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_channel_that_fails_at_one_level_gives_the_true_time_left(int direction)
    {
        var training = TrainingOf((share, _) => direction * share);
        var rows = training.Rows;
        var shortestLine = training.ForHead(seed: 0, isFinal: false)
            .ColumnsWhere(feature => feature is { Kind: FeatureKind.TimeToReach, HalfLife: 0 }).Single();
        double TimeToThreshold(int row) => (Math.Exp(rows.Row(row)[shortestLine]) - 0.01) * training.Map.UsualLength;
        double[] ratios = [.. Enumerable.Range(0, rows.Count)
            .Where(row => rows.TimeLeft[row] > 50 && rows.Row(row)[0] > 0.3)
            .Select(row => TimeToThreshold(row) / rows.TimeLeft[row]).Order()];

        // The ridge on the slope makes it a few percent too flat.
        Assert.InRange(ratios[ratios.Length / 4], 0.95, 1.15);
        Assert.InRange(ratios[3 * ratios.Length / 4], 0.95, 1.15);
    }

    [Fact]
    public void Channels_that_end_anywhere_give_no_threshold()
    {
        var training = TrainingOf((share, asset) => share * Math.Sin(asset));

        Assert.Null(training.Map.Threshold);
        Assert.Equal(new float[FailureThreshold.Features], training.Rows.Row(0)[^FailureThreshold.Features..]);
    }

    /// <summary>One channel of noise, and one that is a function of the share of life and of the asset.</summary>
    private static HazardTraining TrainingOf(Func<double, int, double> wear)
    {
        var random = new Random(1);
        Asset AssetOf(int index)
        {
            int[] frames = [.. Enumerable.Range(1, random.Next(100, 400))];
            double[] values = [.. frames.SelectMany(frame =>
                new[] { random.Normal(), wear((double)frame / frames.Length, index) + (1e-4 * random.Normal()) })];
            return new Asset($"{index}", frames, values) { Life = frames.Length };
        }

        var fleet = new Dataset(2, 1, Enumerable.Range(0, 40).Select(AssetOf)).AsTable("noise", "wear");
        var options = new FitOptions();
        var set = new TrainingSet(fleet, fleet.Assets, options, rankLimit: 4, BuildContext.Plain);
        var source = SignalMap.SourceOf(new Candidate(1, new Ranks(1, 1, 1), default), set);
        var signals = SignalMap.Unsupervised(set, source.Ranks, options, Fleets.Token);
        return new HazardTraining(set, signals, fleet.Timeline, options.Seed, BuildContext.Plain, Fleets.Token);
    }
}
