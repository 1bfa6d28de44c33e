using GridCV.Engine;
using GridCV.Engine.Simulation;

namespace GridCV.Report.Tests;

/// <summary>Small data sets.</summary>
internal static class Fleets
{
    /// <summary>
    /// A name that would end an element, either kind of attribute, the title or a script, were it not escaped.
    /// </summary>
    public const string Hostile = "'\"></title></script><img src=x onerror=alert(1)>&amp;";

    public static Dataset Heat(double censored = 0) =>
        new HeatSimulation(50, Missing: 0.2, Size: 7, Censored: censored).Split().Train;

    /// <summary>Channel 0 wears with age and the others are noise. Every name is hostile.</summary>
    public static Dataset Sensors(int assets = 40, int channels = 4, bool inService = false)
    {
        var random = new Random(assets);
        return new Dataset(channels, 1, Enumerable.Range(1, assets).Select(number =>
        {
            var life = random.Next(20, 60);
            var frames = inService ? random.Next(1, life) : life;
            double[] values =
            [
                .. from frame in Enumerable.Range(1, frames)
                   from channel in Enumerable.Range(0, channels)
                   select channel == 0 ? (10.0 * frame / life) + (0.2 * random.NextDouble()) : random.NextDouble(),
            ];
            return new Asset($"{number}{Hostile}", Enumerable.Range(1, frames).ToArray(), values) { Life = life };
        }))
        {
            Channels = [.. Enumerable.Range(0, channels).Select(channel => $"{channel}{Hostile}")],
        };
    }
}
