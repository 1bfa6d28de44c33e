using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Narrows a table that is too wide to be whitened at once, as in hierarchical slow feature analysis. Each block of
/// neighbouring channels is whitened by itself, and keeps only the directions that drift most against their noise.
/// </summary>
/// <param name="Blocks">The whitening of each block, in the channels' order.</param>
internal sealed record BlockWhitening(NoiseWhitening[] Blocks) : PreparationStep
{
    /// <summary>The most channels in a block, and the directions that it keeps.</summary>
    private const int BlockSize = 64, Directions = 8;

    /// <inheritdoc cref="WhiteningLearner.Learn"/>
    public static BlockWhitening? Learn(
        IReadOnlyList<Asset> assets, Preparation before, int width, BuildContext context)
    {
        var prepared = context.Map(assets, asset => before.Apply(asset, inScratch: false));
        var blocks = context.Map(
            UnrelatedChannels.InBlocks([.. Enumerable.Range(0, width)], BlockSize),
            block => WhiteningLearner.Learn(
                prepared, new Preparation([ChannelScaling.Taking(block)]), block.Length, Directions));
        return blocks.Contains(null) ? null : new BlockWhitening(blocks!);
    }

    public override bool Fits(int rows, int columns) =>
        Array.TrueForAll(Blocks, block => block?.Fits(block.Centres.Length, columns) == true)
        && Blocks.Sum(block => block.Centres.Length) == rows;

    public override (int Rows, int Columns) ShapeOf(int rows, int columns) => (Blocks.Sum(block => block.Outputs()), 1);

    public override Asset Apply(Asset stream, int count, bool inScratch)
    {
        var width = Blocks.Sum(block => block.Outputs());
        var values = Scratch.OrHeap(count * width, inScratch);
        var firstChannel = 0;
        var firstOutput = 0;
        foreach (var block in Blocks)
        {
            using var scope = Scratch.Open();
            var own = ChannelScaling.Taking([.. Enumerable.Range(firstChannel, block.Centres.Length)]);
            var whitened = block.Apply(own.Apply(stream, count, inScratch: true), count, inScratch: true);
            for (var position = 0; position < count; position++)
            {
                whitened.Frame(position).CopyTo(values.Span[((position * width) + firstOutput)..]);
            }

            firstChannel += block.Centres.Length;
            firstOutput += block.Outputs();
        }

        return stream.WithFrames(stream.FrameNumbers[..count], values);
    }
}
