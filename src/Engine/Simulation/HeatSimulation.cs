using GridCV.Engine.Numerics;

namespace GridCV.Engine.Simulation;

/// <summary>
/// The paper's simulation: a square plate at 0 degrees whose edges are held at 30, with a diffusivity drawn for each
/// asset. An asset fails at the first whole time when its mean passes 23. A noisy frame is kept every ten time units
/// until then.
/// </summary>
/// <param name="Assets">How many assets, for training and testing together.</param>
/// <param name="Missing">The fraction of each stream's frames that is removed; one frame is always left.</param>
/// <param name="Size">The pixels along each side, edges included.</param>
/// <param name="Seed">Seeds everything. The plates and their noise are the same whatever is removed.</param>
/// <param name="MissingPixels">The chance that a single entry is missing.</param>
/// <param name="Censored">The chance that a training asset is stopped at a random time before it fails.</param>
internal sealed record HeatSimulation(
    int Assets = 500, double Missing = 0, int Size = 21, int Seed = 0, double MissingPixels = 0, double Censored = 0)
{
    public const double FrameInterval = 10;
    public const int MaxFrames = 15;

    private const double EdgeTemperature = 30, FailureTemperature = 23, NoiseDeviation = 0.1;

    public int TrainingAssets => (int)(Assets * 4L / 5);

    /// <summary>
    /// The assets, named 1, 2, 3 and so on, made one at a time. Every value is exact in single precision.
    /// </summary>
    public IEnumerable<Asset> Generate()
    {
        (bool Holds, string Fault)[] rules =
        [
            (Assets is >= 2 and <= 10_000_000,
                $"{SimulationKeys.Assets} must be from 2 to 10000000, but it is {Assets}."),
            (Size is >= 5 and <= 2048,
                $"{SimulationKeys.Size} must be from 5 to 2048, but it is {Size}."),
            (Missing is >= 0 and < 1,
                $"{SimulationKeys.Missing} is a fraction from 0 to below 1, such as 0.5, but it is {Missing}."),
            (MissingPixels is >= 0 and < 1,
                $"{SimulationKeys.MissingPixels} is a fraction from 0 to below 1, but it is {MissingPixels}."),
            (Censored is >= 0 and < 1,
                $"{SimulationKeys.Censored} is a fraction from 0 to below 1, but it is {Censored}."),
        ];
        InputException.ThrowIfAny(rules.Where(rule => !rule.Holds).Select(rule => rule.Fault));
        var rod = new HeatedRod(Size);
        return Enumerable.Range(0, Assets).Select(index => Simulate(rod, index));
    }

    public (Dataset Train, Dataset Test) Split()
    {
        var assets = Generate().ToList();
        var train = new Dataset(Size, Size, assets[..TrainingAssets]) { FrameInterval = FrameInterval };
        return (train, train.With(assets[TrainingAssets..]));
    }

    private Asset Simulate(HeatedRod rod, int index)
    {
        var plateRandom = new SeededRandom(Seed, 2 * index);
        var gapRandom = new SeededRandom(Seed, (2 * index) + 1);
        var diffusivity = 0.5e-4 * (1 + plateRandom.NextDouble());

        // The plate's shortfall from the edge temperature is the product of two rods', one along each side.
        var life = 1.0;
        while (EdgeTemperature * (1 - Math.Pow(rod.MeanShortfall(diffusivity, life - 1), 2)) <= FailureTemperature)
        {
            life++;
        }

        var stopped = gapRandom.NextDouble() < Censored && index < TrainingAssets;
        var stopFraction = gapRandom.NextDouble();
        life = stopped ? Math.Floor(FrameInterval + 1 + (stopFraction * (life - FrameInterval - 1))) : life;
        int[] frames = [.. Enumerable.Range(1, MaxFrames).Where(frame => frame * FrameInterval < life)];
        var frameCount = frames.Length;
        gapRandom.Shuffle(frames);
        var removed = (int)Math.Round(Missing * frameCount, MidpointRounding.AwayFromZero);
        frames = [.. frames.Take(Math.Max(1, frameCount - removed)).Order()];

        var values = new double[frames.Length * Size * Size];
        var next = 0;
        for (var frame = 1; frame <= frames[^1]; frame++)
        {
            var shortfall = rod.Shortfall(diffusivity, (frame * FrameInterval) - 1);
            var kept = frames.Contains(frame);
            foreach (var across in shortfall)
            {
                foreach (var along in shortfall)
                {
                    var value = (float)((EdgeTemperature * (1 - (across * along)))
                        + (NoiseDeviation * plateRandom.NextNormal()));
                    if (kept)
                    {
                        values[next++] = MissingPixels > 0 && gapRandom.NextDouble() < MissingPixels
                            ? double.NaN
                            : value;
                    }
                }
            }
        }

        return new Asset($"{index + 1}", frames, values) { Life = life, Failed = !stopped };
    }
}
