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
        var chosen = new List<ReferenceStream>();
        var room = MaxValues;
        foreach (var asset in InTurns(dataset).Take(MaxStreams))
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

    /// <summary>The assets in a random order, with the failed and the running taking turns.</summary>
    public static IEnumerable<Asset> InTurns(Dataset dataset)
    {
        Asset[] shuffled = [.. dataset.Assets];
        new SeededRandom(0).Shuffle(shuffled);
        return shuffled.GroupBy(asset => asset.Failed).SelectMany(kind => kind.Index())
            .OrderBy(entry => entry.Index).Select(entry => entry.Item);
    }

    public Asset ToAsset() => new("reference", Frames, Values);
}
