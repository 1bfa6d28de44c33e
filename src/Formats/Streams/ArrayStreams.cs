using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Streams;

/// <summary>Cuts one array into its assets' streams.</summary>
internal static class ArrayStreams
{
    /// <summary>Below this many values, starting threads costs more than it saves.</summary>
    private const long ParallelFrom = 1 << 23;

    /// <summary>The assets at these ascending positions, named by position.</summary>
    public static Asset[] Read(LabelledArray labelled, int[] positions, ReadContext context)
    {
        context.ExpectedValues ??= ValuesToHold(labelled, positions, context);
        if (!labelled.IsFrameByFrame)
        {
            return new InterleavedStreams(labelled, positions, context).Read();
        }

        var threads = labelled.Array.RandomAccess && labelled.Array.Count >= ParallelFrom
            ? Environment.ProcessorCount
            : 1;
        var parts = positions.Chunk(((positions.Length - 1) / threads) + 1).ToList();
        return [.. ParallelReads.Map(parts, part => ReadInOrder(labelled, part, context)).SelectMany(assets => assets)];
    }

    public static string NameAt(int position) => Words.Number(position + 1);

    /// <summary>
    /// Missing frames take no memory. So an array that seems too large is first read until its observed frames are.
    /// </summary>
    private static long ValuesToHold(LabelledArray labelled, int[] positions, ReadContext context)
    {
        var frames = (long)positions.Length * labelled.Frames;
        var size = labelled.Size;
        if (context is not { Training: null, Options: { Bin: null, KeepZeroFrames: false } } || !labelled.IsFrameByFrame
            || FrameReduction.BlockFor(size, frames) == 1)
        {
            return frames * size.Length;
        }

        using var reader = labelled.Array.Open();
        var frame = new double[size.Length];
        var observed = 0L;
        for (var i = 0; i < positions.Length; i++)
        {
            reader.Skip(AssetsBefore(positions, i) * labelled.Frames * size.Length);
            for (var number = 1; number <= labelled.Frames; number++)
            {
                reader.Read(frame);
                observed += FrameFilter.Scan(frame).HasFlag(FrameContents.NonZero) ? size.Length : 0;
                if (observed > FrameReduction.MaxWholeValues)
                {
                    return frames * size.Length;
                }
            }
        }

        return observed;
    }

    /// <summary>The assets that are not selected between this selected one and the one before.</summary>
    private static long AssetsBefore(int[] positions, int i) => positions[i] - (i == 0 ? 0 : positions[i - 1] + 1);

    private static Asset[] ReadInOrder(LabelledArray labelled, int[] positions, ReadContext context)
    {
        var frames = labelled.Frames;
        var transposed = labelled.IsTransposed;
        var collector = new FrameCollector(labelled.Size, frames, context);
        var assets = new Asset[positions.Length];
        using var reader = labelled.Array.Open();
        for (var i = 0; i < positions.Length; i++)
        {
            reader.Skip(AssetsBefore(positions, i) * frames * labelled.Size.Length);
            for (var number = 1; number <= frames; number++)
            {
                collector.Add(number, reader, transposed);
            }

            assets[i] = collector.Finish(NameAt(positions[i]));
        }

        reader.Verify();
        return assets;
    }
}
