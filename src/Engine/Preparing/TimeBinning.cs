using System.Numerics.Tensors;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Averages a long stream over spans of frames, so that neither the tensor fit nor the model grows with every row. A
/// span's mean takes the number of its last frame, so a forecast reads only the spans that are complete.
/// </summary>
/// <param name="Span">The frames in a span. Frame 1 is a span by itself.</param>
internal sealed record TimeBinning(int Span) : PreparationStep
{
    /// <summary>A fleet with more frames than this is binned.</summary>
    public const int MaxFrames = 1 << 16;

    /// <summary>A stream of the usual length keeps at least this many spans.</summary>
    private const int MinSpans = 48;

    /// <summary>Null when the fleet is small enough, or its streams are short.</summary>
    public static TimeBinning? For(Dataset dataset)
    {
        var frames = dataset.Assets.Sum(asset => (long)asset.FrameCount);
        var usual = Quantiles.Median(dataset.Assets.Select(asset => (double)asset.FrameCount));
        var span = (int)Math.Min(Math.Ceiling((double)frames / MaxFrames), usual / MinSpans);
        return span > 1 ? new TimeBinning(span) : null;
    }

    public override bool Fits(int rows, int columns) => Span is > 1 and <= Dataset.MaxFrameNumber;

    public override bool DropsFrames() => true;

    public override Asset Apply(Asset stream, int count, bool inScratch)
    {
        var numbers = stream.FrameNumbers.Span[..count];
        var ends = new List<int>();
        foreach (var number in numbers)
        {
            if (ends.Count == 0 || number > ends[^1])
            {
                ends.Add(1 + ((number + Span - 2) / Span * Span));
            }
        }

        var size = stream.Frame(0).Length;
        var means = Scratch.OrHeap(ends.Count * size, inScratch);
        using var scope = Scratch.Open();
        var counts = Scratch.Doubles(size);
        var position = 0;
        for (var bin = 0; bin < ends.Count; bin++)
        {
            var sums = means.Span.Slice(bin * size, size);
            sums.Clear();
            counts.Clear();
            for (; position < count && numbers[position] <= ends[bin]; position++)
            {
                Add(stream.Frame(position), sums, counts);
            }

            TensorPrimitives.Divide(sums, counts, sums);
        }

        return stream.WithFrames(ends.ToArray(), means);
    }

    private static void Add(ReadOnlySpan<double> frame, Span<double> sums, Span<double> counts)
    {
        for (var i = 0; i < frame.Length; i++)
        {
            if (!double.IsNaN(frame[i]))
            {
                sums[i] += frame[i];
                counts[i]++;
            }
        }
    }
}
