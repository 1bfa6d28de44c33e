namespace GridCV.Cli.Tests;

/// <summary>Machines that all started on day 0, with two sensors that drift as their lives are used up.</summary>
internal static class DriftingFleet
{
    public static SweepOptions Options { get; } =
        new()
        {
            P1 = [1, 2],
            P2 = [1],
            P3 = [1],
            Alphas = [1],
            RefineRounds = 0,
            Folds = 3,
            Heads = [HeadKind.Landmark],
        };

    /// <summary>The fleet as it was known on a day. Lives are lognormal around 60 days.</summary>
    public static Dataset On(int day, int assets = 120, int seed = 0, double drift = 10) =>
        new(2, 1, Enumerable.Range(1, assets).Select(number =>
        {
            var random = new Random((1000 * seed) + number);
            var normal = Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
            var life = (int)(60 * Math.Exp(0.25 * normal));
            int[] frames = [.. Enumerable.Range(1, Math.Min(life, day))];
            var values = frames.SelectMany(frame => new[] { 1, -0.5 }.Select(
                slope => (slope * drift * frame / life) + random.NextDouble()));
            return new Asset($"m{number}", frames, values.ToArray()) { Life = frames.Length, Failed = life <= day };
        }))
        {
            Channels = ["vibration", "flow"],
        };
}
