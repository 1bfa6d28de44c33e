using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Projecting;

/// <summary>A systematic sample of the training frames, from which compression is learned and checked.</summary>
internal static class FrameSample
{
    /// <summary>The sample holds about this many values, within the two limits on its frames.</summary>
    private const int TargetValues = 1 << 21;
    private const int MinFrames = 32;
    private const int MaxFrames = 1024;

    /// <summary>Evenly spaced frames, each packed as a stream of its own, in scratch memory.</summary>
    /// <returns>Null when a sampled frame has holes that cannot be patched.</returns>
    public static StoredStreams? Take(Func<int, Asset> streamAt, BatchLayout layout, int rows, int columns)
    {
        var frameCounts = layout.FrameCounts();
        var pixels = rows * columns;
        var wanted = Math.Clamp(TargetValues / pixels, MinFrames, MaxFrames);
        var samplingRate = wanted / (double)frameCounts.Sum();

        // Rounding may make one more frame due than was wanted. Copies of huge frames would enlarge the arena for good.
        var length = checked(Math.Min(wanted + 1, frameCounts.Sum()) * pixels);
        var copies = Scratch.OrHeap(length, inScratch: wanted > MinFrames);
        var sample = new List<Asset>();
        int[] frameNumbers = [1];

        // Each frame adds the sampling rate to the frames that are due, and one is taken whenever a whole one is due.
        var due = 1.0;
        for (var index = 0; index < frameCounts.Length; index++)
        {
            using var scope = Scratch.Open();
            Asset? stream = null;
            for (var position = 0; position < frameCounts[index]; position++, due += samplingRate)
            {
                if (due < 1)
                {
                    continue;
                }

                due--;
                stream ??= streamAt(index);
                var frame = stream.Frame(position);
                var copy = copies.Slice(sample.Count * pixels, pixels);
                frame.CopyTo(copy.Span);
                if (Holes.In(frame) && !Holes.TryPatch(frame, columns, copy.Span))
                {
                    return null;
                }

                sample.Add(new Asset("", frameNumbers, copy));
            }
        }

        return new StoredStreams(sample, new BatchLayout(sample), rows, columns, new BuildContext(Scratch.Take));
    }
}
