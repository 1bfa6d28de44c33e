using GridCV.Engine.Simulation;
using GridCV.Formats.Output;

namespace GridCV.Cli.Tests;

/// <summary>Simulated fleets and a grid that are small enough to sweep in a moment.</summary>
internal static class SmallFleet
{
    public const string Data = "fleet.npy --lives fleet-lives.csv --frame-interval 10";
    public const string Grid =
        "--p1 1-2 --p2 1-2 --p3 1-2 --alphas 0.5,1 --refine-rounds 0 --folds 4 --heads landmark --blend 1 "
        + "--views plain";

    public const int GridCells = 2 * 2 * 2 * 2 * 4;

    /// <summary>In each fold, the winner and the age alone are scored, and the winner's history is kept.</summary>
    public const int Cells = GridCells + (3 * 4);

    /// <summary>The same grid, for a sweep in the test's own process.</summary>
    public static SweepOptions Options { get; } = new()
    {
        P1 = [1, 2],
        P2 = [1, 2],
        P3 = [1, 2],
        Alphas = [0.5, 1],
        RefineRounds = 0,
        Folds = 4,
        Views = [View.Plain],
        Heads = [HeadKind.Landmark],
        Blend = 1,
    };

    public static Dataset Simulate(int assets, int seed = 0, double censored = 0)
    {
        var fleet = new HeatSimulation(assets * 2, Size: 9, Seed: seed, Censored: censored).Split().Train;
        return fleet.First(assets);
    }

    public static Dataset First(this Dataset fleet, int assets) => fleet.With(fleet.Assets.Take(assets));

    /// <summary>The fleet with the lives of its assets dealt out anew, from this position on.</summary>
    public static Dataset WithShuffledLives(this Dataset fleet, int from = 0)
    {
        var lives = fleet.Assets.Select(asset => asset.Life).ToArray();
        new Random(1).Shuffle(lives.AsSpan(from));
        return fleet.With(fleet.Assets.Zip(lives, (asset, life) => asset with { Life = life }));
    }

    /// <summary>Writes <c>NAME.npy</c> and <c>NAME-lives.csv</c>.</summary>
    public static void Save(this TempFolder folder, Dataset fleet, string name = "fleet") => FleetFiles.Write(
        folder[name],
        new FleetShape(fleet.Assets.Count, fleet.Frames, fleet.Rows, fleet.Columns),
        new Queue<Asset>(fleet.Assets).Dequeue);
}
