using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Streams;

/// <summary>Cuts one array into its assets' streams.</summary>
internal static class ArrayStreams
{
    /// <summary>Below this many values, starting threads costs more than it saves.</summary>
    private const long ParallelFrom = 1 << 23;

    /// <summary>The assets at these ascending positions, named by position.</summary>
    public static Asset[] Read(LabelledArray labelled, int[] positions, ReadContext context)
    {
        context.ExpectedValues ??= (long)positions.Length * labelled.Frames * labelled.Size.Length;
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

    private static Asset[] ReadInOrder(LabelledArray labelled, int[] positions, ReadContext context)
    {
        var frames = labelled.Frames;
        var transposed = labelled.IsTransposed;
        var collector = new FrameCollector(labelled.Size, frames, context);
        var assets = new Asset[positions.Length];
        using var reader = labelled.Array.Open();
        for (var i = 0; i < positions.Length; i++)
        {
            reader.Skip((positions[i] - (i == 0 ? 0 : positions[i - 1] + 1)) * (long)frames * labelled.Size.Length);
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
