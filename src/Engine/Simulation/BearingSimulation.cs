using GridCV.Engine.Numerics;

namespace GridCV.Engine.Simulation;

/// <summary>
/// Thermal images of bearing housings, for the demo. Wear is a Wiener process whose drift differs between bearings, and
/// a bearing fails when its wear reaches 1. So the life is uncertain however good the images are. The heat of the wear
/// grows exponentially, and is at first lost among changes in the load and in the temperature of the room.
/// </summary>
internal static class BearingSimulation
{
    public const int FrameInterval = 10;
    public const int Size = 12;

    private const double MedianLife = 200;
    private const double SpreadOfLogDrift = 0.3;
    private const double WearNoise = 0.006;
    private const double MissingFrames = 0.15;

    // In degrees Celsius.
    private const double Room = 20;
    private const double RoomNoise = 2;
    private const double HeatOfLoad = 15;
    private const double HeatAtFailure = 20;
    private const double PixelNoise = 0.5;

    /// <summary>Bearings that have run until they failed, named 1, 2, 3 and so on.</summary>
    public static Dataset Fleet(int assets, int seed) =>
        new(Size, Size, Enumerable.Range(1, assets).Select(name => Simulate($"{name}", new SeededRandom(seed, name))))
        {
            FrameInterval = FrameInterval,
        };

    private static Asset Simulate(string name, SeededRandom random)
    {
        var drift = Math.Exp(SpreadOfLogDrift * random.NextNormal()) / MedianLife;
        var frames = new List<int>();
        var values = new List<double>();
        var age = 0;
        for (var wear = 0.0; wear < 1; wear += drift + (WearNoise * random.NextNormal()))
        {
            if (age > 0 && age % FrameInterval == 0 && (frames.Count == 0 || random.NextDouble() >= MissingFrames))
            {
                frames.Add(age / FrameInterval);
                values.AddRange(Image(wear, random));
            }

            age++;
        }

        return new Asset(name, frames.ToArray(), values.ToArray()) { Life = age };
    }

    /// <summary>The load warms the whole housing, and the wear one spot below its centre.</summary>
    private static IEnumerable<double> Image(double wear, SeededRandom random)
    {
        var room = Room + (RoomNoise * random.NextNormal());
        var load = HeatOfLoad * (1 + (0.1 * random.NextNormal()));
        var friction = HeatAtFailure * Math.Exp(4 * (wear - 1));
        for (var row = 0; row < Size; row++)
        {
            for (var column = 0; column < Size; column++)
            {
                var housing = load * Gaussian(row - 5.5, column - 5.5, width: 4);
                var spot = friction * Gaussian(row - 8, column - 4, width: 1.5);

                // The demo's files hold single precision.
                yield return (float)(room + housing + spot + (PixelNoise * random.NextNormal()));
            }
        }
    }

    private static double Gaussian(double down, double across, double width) =>
        Math.Exp(-((down * down) + (across * across)) / (2 * width * width));
}
