using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Subtracts from each entry the mean of its first observations; until there are enough, the mean so far.
/// </summary>
internal sealed record StartingState : PreparationStep
{
    /// <summary>The starting state is the mean of this many observations of each entry.</summary>
    public const int Observations = 5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Asset Apply(Asset stream, int count, bool inScratch)
    {
        var size = stream.Frame(0).Length;
        var values = Scratch.OrHeap(count * size, inScratch);
        using var scope = Scratch.Open();
        var frame = Scratch.Zeros(LaneBuffer.LengthFor(size)).Span;
        var means = Scratch.Zeros(frame.Length).Span;
        var counts = Scratch.Zeros(frame.Length).Span;
        for (var position = 0; position < count; position++)
        {
            stream.Frame(position).CopyTo(frame.Flat());
            for (var i = 0; i < frame.Length; i++)
            {
                var isEarly = Vector512.LessThan(counts[i], Vector512.Create<double>(Observations));
                var counted = PackedFrame.Observed(frame[i]) & isEarly;
                counts[i] += counted & Lanes.One;
                means[i] += counted & ((frame[i] - means[i]) / counts[i]);
                frame[i] -= means[i];
            }

            frame.Flat()[..size].CopyTo(values.Span[(position * size)..]);
        }

        return stream.WithFrames(stream.FrameNumbers[..count], values);
    }
}
