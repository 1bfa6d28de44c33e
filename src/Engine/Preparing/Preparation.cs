using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine;

/// <summary>What is done to every stream before the fit sees it. It is learned from training assets alone.</summary>
/// <param name="Scaling">For a table under the live protocol.</param>
/// <param name="Screen">Null when glitches are kept.</param>
/// <param name="Relative">Whether each asset's starting state is subtracted.</param>
internal sealed record Preparation(ChannelScaling? Scaling, GlitchScreen? Screen, bool Relative)
{
    /// <summary>The starting state is the mean of this many observations of each entry.</summary>
    public const int StartingFrames = 5;

    public static Preparation Learn(Dataset dataset, IReadOnlyList<Asset> training, FitOptions options)
    {
        if (options.Protocol == Protocol.Paper)
        {
            return new Preparation(null, null, options.Relative);
        }

        if (dataset.Channels is null)
        {
            return new Preparation(null, options.Screen ? GlitchScreen.Learn(training, scaling: null) : null, options.Relative);
        }

        // A glitch would inflate its channel's variance and so hide itself. A first screen, in units that it cannot move, removes
        // it.
        if (options.Screen && ChannelScaling.ByUsualStep(training, dataset.Rows) is var rough)
        {
            var first = new Preparation(rough, GlitchScreen.Learn(training, rough), Relative: false);
            training = [.. training.Select(asset => Without(asset, first.GlitchesOf(asset), inScratch: false))];
        }

        var scaling = ChannelScaling.Learn(training, dataset.Rows, options);
        return new Preparation(scaling, options.Screen ? GlitchScreen.Learn(training, scaling) : null, options.Relative);
    }

    /// <summary>The frame numbers that a stream keeps when it loses those at some positions, in rising order.</summary>
    public static ReadOnlyMemory<int> FrameNumbersWithout(Asset stream, int[] positions) => positions.Length == 0
        ? stream.FrameNumbers
        : stream.FrameNumbers.ToArray().Where((_, position) => Array.BinarySearch(positions, position) < 0).ToArray();

    /// <summary>The rows of a prepared frame.</summary>
    public int RowsOf(int rows) => Scaling?.Kept.Length ?? rows;

    /// <summary>Whether a prepared stream has values of its own, rather than its asset's.</summary>
    public bool ChangesValues() => Scaling is not null || Relative;

    /// <summary>The positions of the glitches in a whole asset.</summary>
    public int[] GlitchesOf(Asset asset)
    {
        using var scope = Scratch.Open();
        return Screen?.Glitches(Scale(asset, inScratch: true), asset.FrameCount) ?? [];
    }

    /// <summary>All the steps, on a whole asset whose glitches are known.</summary>
    public Asset Apply(Asset asset, int[] glitches, bool inScratch) => Finish(Scale(asset, inScratch), glitches, inScratch);

    public Asset Scale(Asset asset, bool inScratch = false) => Scaling?.Apply(asset, inScratch) ?? asset;

    public int[] Glitches(Asset scaled, int count) => Screen?.Glitches(scaled, count) ?? [];

    /// <summary>The steps that follow scaling and screening. A frame's result depends on no later frame.</summary>
    public Asset Finish(Asset scaled, int[] glitches, bool inScratch = false) =>
        Relative ? FromStart(Without(scaled, glitches, inScratch), inScratch) : Without(scaled, glitches, inScratch);

    private static Asset Without(Asset stream, int[] positions, bool inScratch)
    {
        if (positions.Length == 0)
        {
            return stream;
        }

        var (numbers, size) = (FrameNumbersWithout(stream, positions), stream.Frame(0).Length);
        var values = Scratch.OrHeap(numbers.Length * size, inScratch);
        foreach (var (kept, position) in Enumerable.Range(0, stream.FrameCount).Except(positions).Index())
        {
            stream.Frame(position).CopyTo(values.Span[(kept * size)..]);
        }

        return stream.WithFrames(numbers, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Asset FromStart(Asset stream, bool inScratch)
    {
        var (size, values) = (stream.Frame(0).Length, Scratch.OrHeap(stream.Values.Length, inScratch));
        using var scope = Scratch.Open();
        var frame = Scratch.Zeros(LaneBuffer.LengthFor(size)).Span;
        var means = Scratch.Zeros(frame.Length).Span;
        var counts = Scratch.Zeros(frame.Length).Span;
        for (var position = 0; position < stream.FrameCount; position++)
        {
            stream.Frame(position).CopyTo(frame.Flat());
            for (var i = 0; i < frame.Length; i++)
            {
                var counted = PackedFrame.Observed(frame[i]) & Vector512.LessThan(counts[i], Vector512.Create<double>(StartingFrames));
                counts[i] += counted & Lanes.One;
                means[i] += counted & ((frame[i] - means[i]) / counts[i]);
                frame[i] -= means[i];
            }

            frame.Flat()[..size].CopyTo(values.Span[(position * size)..]);
        }

        return stream.WithFrames(stream.FrameNumbers, values);
    }
}
