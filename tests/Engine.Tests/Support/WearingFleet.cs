using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Tests;

/// <summary>Machines with three sensors that drift with the share of the life that is used.</summary>
internal static class WearingFleet
{
    /// <summary>One candidate, and few folds.</summary>
    public static SweepOptions Grid { get; } = new() { P1 = [1, 2], P2 = [1], P3 = [2], Alphas = [1], Folds = 3 };

    /// <summary>Lives are lognormal around 40 frames, and each stream runs to its failure.</summary>
    public static Dataset Of(int assets, int seed)
    {
        var random = new Random(seed);
        var fleet = Enumerable.Range(1, assets).Select(name =>
        {
            var life = 40 * Math.Exp(0.25 * random.Normal());
            int[] frames = [.. Enumerable.Range(1, (int)life)];
            var values = frames.Select(frame => frame / life).SelectMany(used => new[]
            {
                60 + (20 * used * used) + random.Normal(),
                1 + (2 * used) + (0.2 * random.Normal()),
                9 - (3 * used) + (0.3 * random.Normal()),
            });
            return new Asset($"{name}", frames, values.ToArray()) { Life = life };
        });
        return new Dataset(3, 1, fleet) { Channels = ["temperature", "vibration", "flow"] };
    }

    /// <summary>The assets that reach a frame, as they were then.</summary>
    public static Dataset At(this Dataset fleet, int frame) => fleet.With(
        fleet.Assets.Where(asset => asset.LastFrame >= frame)
            .Select(asset => asset.FirstFrames(asset.CountUpTo(frame))));

    /// <summary>The same fleet with only some of its frames. An asset that has none of them is left out.</summary>
    public static Dataset Only(this Dataset fleet, Func<int, bool> keeps) => fleet.With(
        from asset in fleet.Assets
        let dropped = Enumerable.Range(0, asset.FrameCount).Where(i => !keeps(asset.FrameNumbers.Span[i])).ToArray()
        where dropped.Length < asset.FrameCount
        select GlitchScreen.Without(asset, dropped, inScratch: false));

    /// <summary>The share of the lives that lie inside their 90% interval.</summary>
    public static double Coverage(this Model model, Dataset fleet) =>
        model.Score(fleet, Cuts.Whole, 0.9).Average(prediction => prediction.Covered ? 1.0 : 0);
}
