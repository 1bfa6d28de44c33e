using GridCV.Engine.Planning;

namespace GridCV.Engine.Tests;

/// <summary>Fleets whose lives follow a known law, and quick models of them.</summary>
internal static class PlanFleets
{
    public static SweepOptions Quick { get; } = Fleets.SmallGrid with { P1 = [1], P2 = [1], P3 = [2], Alphas = [1] };

    public static double Weibull(this Random random, double shape, double scale) =>
        scale * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / shape);

    /// <summary>An asset with a frame at each whole age of its life, and at least one.</summary>
    public static Asset Watched(int name, double life, Func<int, double[]> frameAt)
    {
        int[] frames = [.. Enumerable.Range(1, Math.Max(1, (int)Math.Ceiling(life) - 1))];
        return new Asset($"{name}", frames, frames.SelectMany(frameAt).ToArray()) { Life = life };
    }

    /// <summary>Weibull lives, beside a sensor of pure noise.</summary>
    public static Dataset Useless(int assets, int seed, double shape, double scale = 40)
    {
        var random = new Random(seed);
        return Table(Enumerable.Range(1, assets).Select(
            name => Watched(name, Math.Max(1.01, random.Weibull(shape, scale)), _ => [random.Normal()])));
    }

    /// <summary>Wear grows at each asset's own rate, with shocks, and the asset fails when it reaches 1.</summary>
    public static Dataset Wearing(int assets, int seed)
    {
        var random = new Random(seed);
        return Table(Enumerable.Range(1, assets).Select(name =>
        {
            var rate = Math.Exp(0.3 * random.Normal()) / 40;
            List<double> wear = [0];
            while (wear[^1] < 1)
            {
                wear.Add(wear[^1] + (rate * Math.Exp(0.5 * random.Normal())));
            }

            return Watched(name, wear.Count - 1, frame => [wear[frame] + (0.03 * random.Normal())]);
        }));
    }

    public static Dataset Table(IEnumerable<Asset> assets)
    {
        List<Asset> all = [.. assets];
        var channels = all[0].Values.Length / all[0].FrameCount;
        return new Dataset(channels, 1, all) { Channels = [.. Enumerable.Range(0, channels).Select(i => $"c{i}")] };
    }

    /// <summary>The fleet as it was known at an age of each asset.</summary>
    public static Dataset CensoredAt(this Dataset fleet, Func<Asset, int> age) => fleet.With(fleet.Assets.Select(
        asset => age(asset) is var end && end < asset.Life
            ? asset.FirstFrames(asset.CountUpTo(end)) with { Life = end, Failed = false, Mode = null }
            : asset));

    public static Planner Planner(this Model model, Dataset fleet, double ratio, double every, double lead = 0) =>
        new(model, fleet, _ => new Costs(ratio, 1), new Visits(every, lead));
}
