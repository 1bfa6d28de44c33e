using GridCV.Engine.Numerics;

namespace GridCV.Engine.Models;

/// <summary>
/// A training asset's readings as they were read. A model keeps a few, to measure what a dead sensor costs.
/// </summary>
internal sealed record ReferenceStream(int[] Frames, double[] Values)
{
    private const int MaxStreams = 32;
    private const int MinStreams = 4;
    private const int MaxValues = 160_000;

    /// <summary>Up to half are failures, however rare those are. None if even a few would be too large.</summary>
    public static ReferenceStream[] Choose(Dataset dataset)
    {
        Asset[] shuffled = [.. dataset.Assets];
        new SeededRandom(0).Shuffle(shuffled);
        var inTurns =
            shuffled.GroupBy(asset => asset.Failed).SelectMany(kind => kind.Index()).OrderBy(entry => entry.Index);
        var chosen = new List<ReferenceStream>();
        var room = MaxValues;
        foreach (var (_, asset) in inTurns.Take(MaxStreams))
        {
            room -= Math.Min(asset.Values.Length, MaxValues + 1);
            if (room < 0)
            {
                break;
            }

            chosen.Add(new ReferenceStream(asset.FrameNumbers.ToArray(), asset.Values.ToArray()));
        }

        return chosen.Count >= MinStreams ? [.. chosen] : [];
    }

    public Asset ToAsset() => new("reference", Frames, Values);
}
