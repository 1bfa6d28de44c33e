using GridCV.Engine.Assessing;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Tests;

/// <summary>A sweep claims no skill that is not there, and knows when the censoring is informative.</summary>
public sealed class VerdictTests
{
    private static readonly SweepOptions Grid = new() { P1 = [1], P3 = [2], Alphas = [1], Folds = 3 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Noise_with_late_entry_does_not_beat_the_age_alone(int seed) =>
        Assert.False(Assessment.Of(Fleets.Sweep(EnteringLate(seed), Grid)).BeatsAgeAlone);

    [Fact]
    public void One_mistyped_life_does_not_end_the_allowance_for_late_entry()
    {
        var fleet = EnteringLate(seed: 1);
        var late = fleet.Assets.First(asset => asset.FrameNumbers.Span[0] > 50);
        var mistyped = fleet.Assets.Select(asset => asset == late ? asset with { Life = 5 } : asset).ToList();

        var median = new AgeLaw(fleet.Assets, fleet.Timeline).At(10).Quantile(0.5);
        Assert.InRange(new AgeLaw(mistyped, fleet.Timeline).At(10).Quantile(0.5) / median, 0.95, 1.05);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Replacing_worn_assets_is_warned_of_and_replacing_any_is_not(bool onCondition)
    {
        var random = new Random(1);
        var fleet = PlantFleet.Of(120, seed: 1, PlantFleet.Wear.Times(2));
        var censored = fleet.With(fleet.Assets.Select((asset, i) =>
        {
            var end =
                onCondition ? (int)(asset.Life!.Value * (0.8 + (0.15 * random.NextDouble()))) : random.Next(15, 70);
            return i % 2 == 0 && end < asset.Life ? asset.FirstFrames(end) with { Life = end, Failed = false } : asset;
        }));

        var result = Fleets.Sweep(censored, Grid with { Heads = [HeadKind.Landmark] });

        Assert.Equal(
            onCondition, Cautions.Of(result, Assessment.Of(result)).Exists(one => one.Finding.Contains("worn")));
    }

    private static Dataset EnteringLate(int seed)
    {
        var random = new Random(seed);
        var spells = Enumerable.Range(0, 5000).Select(_ => (
            Entry: random.Next(1, 400), Life: 2 + (int)(100 * Math.Pow(-Math.Log(random.NextDouble()), 0.8))))
            .Where(spell => spell.Entry < spell.Life).Take(200);
        var assets = spells.Select((spell, i) =>
        {
            int[] frames = [.. Enumerable.Range(spell.Entry, spell.Life - spell.Entry + 1)];
            double[] values = [.. frames.Concat(frames).Select(_ => random.Normal())];
            return new Asset($"{i}", frames, values) { Life = spell.Life };
        });
        return new Dataset(2, 1, assets) { Channels = ["a", "b"] };
    }
}
