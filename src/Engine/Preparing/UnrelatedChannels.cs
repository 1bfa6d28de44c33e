using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using MathNet.Numerics.Distributions;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Finds the channels of a table that show no relation to failure. A channel stays if it tells of failure by itself, or
/// together with others. A wide table is tested in blocks, so the work grows little faster than its width.
/// </summary>
internal static class UnrelatedChannels
{
    /// <summary>A table of no more channels than this is never screened: so few cannot drown the wear.</summary>
    public const int MaxUnscreened = 4;

    /// <summary>If no channel passes, or the fleet is small, this many of the likeliest stay.</summary>
    private const int Fallback = 8;

    /// <summary>With fewer failures than this, most channels that do tell of failure would not pass.</summary>
    private const int MinFailures = 20;

    /// <summary>The rows that are tested, and the rows that show which channels move together.</summary>
    private const int TestedRows = 16_000, GroupingRows = 1500;

    /// <summary>The channels in one regression. With many more, a fleet of a hundred could fit anything.</summary>
    private const int BlockSize = 64;

    /// <summary>
    /// The chance that any unrelated channel passes a test. Bonferroni's rule shares it out. It is small because one
    /// wandering tag that slips through does more harm than losing a channel that barely helps.
    /// </summary>
    private const double Chance = 0.002;

    /// <summary>A block may lack a channel's partners, so there it needs only this share of the final score.</summary>
    private const double BlockLeniency = 0.8;

    /// <param name="assets">The training assets, as they were read.</param>
    /// <param name="channels">The channels that vary.</param>
    /// <param name="timeline">The times of the rows.</param>
    /// <param name="context">Lends threads.</param>
    public static int[] Among(IReadOnlyList<Asset> assets, int[] channels, Timeline timeline, BuildContext context)
    {
        if (channels.Length <= MaxUnscreened)
        {
            return [];
        }

        var sample = new ChannelSample(assets, timeline, TestedRows);
        if (!sample.Frames.Exists(frame => frame.Failed))
        {
            return [];
        }

        using var scope = Scratch.Open();
        var labels = ChannelEvidence.LabelsOf(sample);
        (int Channel, double Alone, bool PassesTogether)[] Test(int[] tested, int blockSize, double threshold) =>
        [
            .. context.Map(InBlocks(tested, blockSize), block =>
            {
                using var brief = Scratch.Open();
                var evidence = new ChannelEvidence(sample, block, labels);
                var together = evidence.Together(threshold);
                return block.Zip(evidence.Alone(), block.Select((_, i) => together.Contains(i))).ToArray();
            }).SelectMany(block => block),
        ];

        var needed = ScoreFor(tests: channels.Length);
        var isWide = channels.Length > BlockSize;
        var first = isWide
            ? Test(
                new ChannelSample(assets, timeline, GroupingRows).WithRelativesTogether(channels),
                BlockSize,
                BlockLeniency * needed)
            : Test(channels, BlockSize, needed);
        int[] survivors = [.. first.Where(one => one.PassesTogether).Select(one => one.Channel)];
        var last = isWide ? Test(survivors, 2 * BlockSize, needed) : first;

        // A score alone makes no allowance for few assets, so its horizons count as separate tests.
        var neededAlone = ScoreFor(tests: channels.Length * labels.Columns);
        var related = first.Where(one => one.Alone >= neededAlone)
            .Concat(last.Where(one => one.PassesTogether)).ToList();
        var kept = related.Count > 0 && assets.Count(asset => asset.Failed) >= MinFailures
            ? related
            : related.Concat(first.OrderByDescending(one => one.Alone).Take(Fallback));
        return [.. channels.Except(kept.Select(one => one.Channel))];
    }

    /// <summary>As few blocks as can hold the channels, of about one size.</summary>
    public static int[][] InBlocks(int[] channels, int most)
    {
        var blocks = Math.Max(1, (channels.Length + most - 1) / most);
        return [.. channels.Chunk(Math.Max(1, (channels.Length + blocks - 1) / blocks))];
    }

    private static double ScoreFor(int tests) => -Normal.InvCDF(0, 1, Chance / tests / 2);
}
