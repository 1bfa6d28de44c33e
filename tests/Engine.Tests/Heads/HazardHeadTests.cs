using System.Text.Json;
using GridCV.Engine.Heads;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class HazardHeadTests
{
    internal const int Width = 7;
    private static readonly double[] Edges = [0, 0.1, 0.25, 0.5, 0.75, 1];

    [Theory]
    [InlineData("network", 1)]
    [InlineData("forest", 1)]
    [InlineData("network", 0.05)]
    [InlineData("forest", 0.05)]
    public void A_known_hazard_is_recovered_under_censoring(string kind, double baseRate)
    {
        // At the lower rate 95% of the rows are censored, and the forest oversamples the others sevenfold.
        var model = Fit(kind, Draw(40_000, baseRate));

        var random = new Random(2);
        foreach (var worn in new[] { false, true })
        {
            var mean = Enumerable.Range(0, 300).Average(_ => Predict(model, Features(random, worn))[3]);
            Assert.InRange(mean / (Rate(baseRate, worn) * Edges[4]), 0.8, 1.2);
        }
    }

    [Theory]
    [InlineData("network")]
    [InlineData("forest")]
    public void Equal_seeds_give_equal_models_which_survive_JSON(string kind)
    {
        var rows = Draw(500, baseRate: 1);
        string Json(int seed) => JsonSerializer.Serialize(Fit(kind, rows, seed));
        var model = Fit(kind, rows);
        var loaded = JsonSerializer.Deserialize<HazardModel>(Json(1))!;

        Assert.NotEqual(Json(1), Json(2));
        Assert.True(loaded.Fits(Width, Edges.Length - 1));
        Assert.False(loaded.Fits(Width + 1, Edges.Length - 1) || loaded.Fits(Width, Edges.Length));
        Assert.Equal(Predict(model, [.. rows.Row(0)]), Predict(loaded, [.. rows.Row(0)]));
    }

    [Theory]
    [InlineData("network", 1, 1)]
    [InlineData("forest", 1, 1)]
    [InlineData("network", 300, 1e-9)]
    [InlineData("forest", 5000, 1e-9)]
    [InlineData("network", 300, 1e9)]
    [InlineData("forest", 5000, 1e9)]
    public void Hazards_are_finite_and_rising_whatever_the_rows_and_the_features(
        string kind, int count, double baseRate)
    {
        var model = Fit(kind, Draw(count, baseRate));

        Assert.True(model.Fits(Width, Edges.Length - 1));
        foreach (var value in new[] { 0, float.MaxValue, float.NegativeInfinity, float.NaN })
        {
            var hazards = Predict(model, [.. Enumerable.Repeat(value, Width)]);
            Assert.All(hazards.Prepend(0).Zip(hazards), pair => Assert.True(pair.First < pair.Second));
            Assert.True(double.IsFinite(hazards[^1]));
        }
    }

    [Fact]
    public void A_damaged_model_does_not_fit()
    {
        var rows = Draw(500, baseRate: 1);
        var forest = (ForestModel)new ForestTrainer(Trees: 2, LeafRows: 1).Fit(rows, seed: 1, Fleets.Token);
        var network = (NetworkModel)Fit("network", rows);
        var tree = forest.Trees[0];
        ForestModel With(Tree? other) => forest with { Trees = [other!] };
        HazardModel[] damaged =
        [
            With(null),
            With(tree with { Features = [Width, .. tree.Features[1..]] }),
            With(tree with { Levels = tree.Levels[1..] }),
            With(tree with { LeafEnds = [.. tree.LeafEnds[..^1], ushort.MaxValue] }),
            With(tree with { Times = [ushort.MaxValue, .. tree.Times[1..]] }),
            With(tree with { Counts = [0, .. tree.Counts[1..]] }),
            forest with { FailureWeight = float.NaN },
            network with { Parameters = network.Parameters[1..] },
            network with { Parameters = [float.NaN, .. network.Parameters[1..]] },
            network with { Scaling = network.Scaling with { Means = [] } },
        ];

        Assert.All(damaged, model => Assert.False(model.Fits(Width, Edges.Length - 1)));

        // Wrong subtree sizes lead to a wrong leaf, but to one that exists.
        var misled = With(tree with { LeftSplits = [.. tree.LeftSplits.Select(_ => ushort.MaxValue)] });
        Assert.True(double.IsFinite(Predict(misled, [.. Enumerable.Repeat(1e9f, Width)])[^1]));
    }

    [Theory]
    [InlineData("network")]
    [InlineData("forest")]
    public void A_fit_can_be_cancelled(string kind) => Assert.Throws<OperationCanceledException>(
        () => Fit(kind, Draw(100, baseRate: 1), seed: 1, new CancellationToken(canceled: true)));

    [Fact]
    public void A_training_step_allocates_nothing()
    {
        var rows = Draw(100, baseRate: 1);
        long Allocated(int steps)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            new NetworkTrainer(Networks: 1, steps, Noise: 0.1).Fit(rows, seed: 1, Fleets.Token);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        using var scope = Scratch.Open();
        Allocated(1);
        Assert.Equal(Allocated(1), Allocated(50));
    }

    private static HazardModel Fit(string kind, HazardRows rows, int seed = 1, CancellationToken? token = null) =>
        kind == "network"
            ? new NetworkTrainer(Networks: 2, Steps: 500, Noise: 0.1).Fit(rows, seed, token ?? Fleets.Token)
            : new ForestTrainer(Trees: 20, LeafRows: 60).Fit(rows, seed, token ?? Fleets.Token);

    private static double Rate(double baseRate, bool worn) => worn ? 3 * baseRate : baseRate;

    /// <summary>
    /// One feature tells worn from healthy under a large offset, one is constant, and the rest are noise.
    /// </summary>
    private static float[] Features(Random random, bool worn) =>
        [worn ? 1001 : 1000, 5, .. Enumerable.Range(0, Width - 2).Select(_ => (float)random.Normal())];

    /// <summary>Exponential times left, censored at uniform times up to 1.2.</summary>
    internal static HazardRows Draw(int count, double baseRate)
    {
        var random = new Random(1);
        var features = new List<float>();
        var times = new float[count];
        var failed = new bool[count];
        for (var row = 0; row < count; row++)
        {
            var worn = random.NextDouble() < 0.4;
            var life = -Math.Log(1 - random.NextDouble()) / Rate(baseRate, worn);
            var censoring = 1.2 * random.NextDouble();
            features.AddRange(Features(random, worn));
            times[row] = (float)Math.Min(life, censoring);
            failed[row] = life <= censoring;
        }

        return new HazardRows(Buffer([.. features]), Width, times, failed, Edges);
    }

    internal static LaneBuffer Buffer(float[] values)
    {
        var buffer = new LaneBuffer(LaneBuffer.LengthForFloats(values.Length));
        values.CopyTo(buffer.Floats);
        return buffer;
    }

    private static double[] Predict(HazardModel model, float[] features)
    {
        var hazards = new double[Edges.Length - 1];
        model.CumulativeHazards(features, hazards);
        return hazards;
    }
}
