using System.Runtime.CompilerServices;

namespace GridCV.Engine.Heads;

/// <summary>
/// One tree of a <see cref="ForestModel"/>, in few bytes. Its splits are in preorder: each is followed by its left
/// subtree and then its right. Its leaves are numbered from left to right, and each is a run of entries.
/// </summary>
/// <param name="Features">The feature that each split tests.</param>
/// <param name="Levels">Its threshold on the <see cref="ThresholdGrid"/>. A row above it goes right.</param>
/// <param name="LeftSplits">The number of splits in its left subtree.</param>
/// <param name="LeafEnds">Where each leaf's entries end, and the next one's begin.</param>
/// <param name="Times">The <see cref="LeafTime"/> of each entry: a leaf's rows that end alike in one interval.</param>
/// <param name="Counts">How many rows each entry stands for.</param>
internal sealed record Tree(
    ushort[] Features, ushort[] Levels, ushort[] LeftSplits, ushort[] LeafEnds, ushort[] Times, byte[] Counts)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int LeafOf(ReadOnlySpan<float> features, ThresholdGrid grid)
    {
        var split = 0;
        var leaf = 0;
        for (var splitsBelow = Features.Length; splitsBelow > 0;)
        {
            // The bound keeps a damaged tree within its arrays.
            var left = Math.Min(LeftSplits[split], splitsBelow - 1);
            if (features[Features[split]] > grid.Threshold(Features[split], Levels[split]))
            {
                // A subtree has one leaf more than it has splits.
                split += left + 1;
                leaf += left + 1;
                splitsBelow -= left + 1;
            }
            else
            {
                split++;
                splitsBelow = left;
            }
        }

        return leaf;
    }

    public (int Start, int End) EntriesOf(int leaf) => (leaf == 0 ? 0 : LeafEnds[leaf - 1], LeafEnds[leaf]);

    /// <inheritdoc cref="HazardModel.Fits"/>
    public bool Fits(int width, int intervals) =>
        Levels.Length == Features.Length && LeftSplits.Length == Features.Length
        && LeafEnds.Length == Features.Length + 1 && Counts.Length == Times.Length
        && Array.TrueForAll(Features, feature => feature < width)
        && Array.TrueForAll(LeafEnds, end => end <= Times.Length)
        && Array.TrueForAll(Times, time => new LeafTime(time).Interval < intervals)
        && Array.TrueForAll(Counts, count => count > 0);
}
