global using Lanes = System.Runtime.Intrinsics.Vector512<double>;
using GridCV.Engine.Jobs;

namespace GridCV.Engine.Tests;

/// <summary>What is missing from a made-up fleet.</summary>
public enum Gaps
{
    None,
    Frames,
    Entries,
    Both,
}

/// <summary>Small made-up fleets.</summary>
internal static class Fleets
{
    public static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>A few candidates and folds, one view, and the one head that is quick.</summary>
    public static SweepOptions SmallGrid { get; } =
        new()
        {
            P1 = [1, 2],
            P2 = [1, 2],
            P3 = [1, 2],
            AlphaSteps = 2,
            RefineRounds = 0,
            Folds = 3,
            Views = [View.Plain],
            Heads = [HeadKind.Landmark],
        };

    public static double Normal(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    /// <summary>
    /// Frames of noise around a pattern that grows with a hidden wear rate, on which the life depends too.
    /// </summary>
    public static Dataset Noisy(
        int seed, Gaps gaps, int assets = 21, int rows = 4, int columns = 5, int frames = 7, double censored = 0)
    {
        var random = new Random(seed);
        double[] pattern = [.. Enumerable.Range(0, rows * columns).Select(_ => random.Normal())];
        return new Dataset(rows, columns, Enumerable.Range(1, assets).Select(name =>
        {
            var wear = random.Normal();
            int[] kept = [.. Enumerable.Range(1, frames)];
            if (gaps is Gaps.Frames or Gaps.Both && name > 1)
            {
                random.Shuffle(kept);
                kept = [.. kept.Take(random.Next(Math.Min(4, frames), frames + 1)).Order()];
            }

            double[] values = [.. from frame in kept
                                  from share in pattern
                                  select gaps is Gaps.Entries or Gaps.Both && random.NextDouble() < 0.25
                                      ? double.NaN
                                      : (share * wear * frame / frames) + (0.5 * random.Normal())];
            var life = 40 * Math.Exp((-0.2 * wear) + (0.1 * random.Normal()));
            var stopped = random.NextDouble() < censored;
            life *= stopped ? 0.7 + (0.3 * random.NextDouble()) : 1;
            return new Asset($"{name}", kept, values) { Life = life, Failed = !stopped };
        }));
    }

    /// <summary>One frame an asset, holding its features.</summary>
    public static Dataset OneFrame(IEnumerable<(double[] Features, double Life, bool Failed)> rows)
    {
        List<Asset> assets = [.. rows.Select(
            (row, i) => new Asset($"{i + 1}", new[] { 1 }, row.Features) { Life = row.Life, Failed = row.Failed })];
        return new Dataset(assets[0].Values.Length, 1, assets);
    }

    /// <summary>
    /// The same fleet with each value passed through a function of its asset, frame number and position in the frame.
    /// </summary>
    public static Dataset Map(this Dataset dataset, Func<Asset, int, int, double, double> change)
    {
        var size = dataset.Rows * dataset.Columns;
        return dataset.With(dataset.Assets.Select(asset => asset.WithFrames(
            asset.FrameNumbers,
            asset.Values.ToArray()
                .Select((value, i) => change(asset, asset.FrameNumbers.Span[i / size], i % size, value))
                .ToArray())));
    }

    public static Dataset AsTable(this Dataset dataset, params string[] channels) =>
        new(dataset.Rows, 1, dataset.Assets) { Channels = channels, FrameInterval = dataset.FrameInterval };

    public static SweepResult Sweep(Dataset dataset, SweepOptions options) =>
        LocalSweep.Run(dataset, new Job(options), 1, Token).Sweep!;

    public static Model Fit(
        Dataset dataset,
        Ranks ranks,
        FitOptions? options = null,
        LifeLaw law = LifeLaw.Lognormal,
        double alpha = 0.5) =>
        Model.Fit(dataset, new Candidate(alpha, ranks, law), options, Token);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (x, y) => Math.Abs(x - y) <= tolerance * Math.Max(1, Math.Abs(x)));
}
