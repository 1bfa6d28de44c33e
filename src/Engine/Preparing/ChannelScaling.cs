using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Options;

namespace GridCV.Engine.Preparing;

/// <summary>Which channels of a table are used, and how each is shifted and scaled.</summary>
/// <param name="Kept">The positions of the channels that are used.</param>
/// <param name="Means">What is subtracted from each kept channel.</param>
/// <param name="Scales">What each is then divided by.</param>
internal sealed record ChannelScaling(int[] Kept, double[] Means, double[] Scales) : PreparationStep
{
    /// <summary>The channels that vary, but were left out as <see cref="UnrelatedChannels"/>.</summary>
    public int[] Unrelated { get => field ?? []; init; }

    /// <summary>Takes some channels as they are.</summary>
    public static ChannelScaling Taking(int[] channels) =>
        new(channels, new double[channels.Length], Array.ConvertAll(channels, _ => 1.0));

    /// <summary>The channels that ever change.</summary>
    public static int[] Varying(IReadOnlyList<Asset> assets, int channels) =>
        Learn(assets, channels, new FitOptions(), allowsNone: true).Kept;

    public static ChannelScaling Learn(
        IReadOnlyList<Asset> assets, int channels, FitOptions options, bool allowsNone = false)
    {
        // Welford's running variance, which is exactly zero for a constant channel.
        var counts = new long[channels];
        var means = new double[channels];
        var squares = new double[channels];
        foreach (var asset in assets)
        {
            for (var position = 0; position < asset.FrameCount; position++)
            {
                var frame = asset.Frame(position);
                for (var i = 0; i < channels; i++)
                {
                    if (!double.IsNaN(frame[i]))
                    {
                        var change = frame[i] - means[i];
                        means[i] += change / ++counts[i];
                        squares[i] += change * (frame[i] - means[i]);
                    }
                }
            }
        }

        double Spread(int i) => Math.Sqrt(squares[i] / Math.Max(counts[i], 1));
        bool Varies(int i) => Spread(i) > 1e-14 * Math.Abs(means[i])
            && !(Spread(i) < 1e-7 * Math.Abs(means[i]) && IsOneNumberRounded(assets, i));
        int[] kept = [.. Enumerable.Range(0, channels).Where(i => !options.DropConstant || Varies(i))];
        return kept.Length == 0 && !allowsNone
            ? throw new InputException(
                $"No channel ever changes, so there is nothing to predict from. Check {SweepKey.Channels}.")
            : new ChannelScaling(
                kept,
                Array.ConvertAll(kept, i => options.Standardize ? means[i] : 0),
                Array.ConvertAll(kept, i => options.Standardize && Varies(i) ? Spread(i) : 1));
    }

    /// <summary>Scales each channel by the median size of its changes from one frame to the next.</summary>
    public static ChannelScaling ByUsualStep(IReadOnlyList<Asset> assets, int channels)
    {
        // A couple of thousand steps settle a median.
        var stride = 1 + (int)(assets.Sum(asset => (long)asset.FrameCount) / 2000);
        double UsualStep(int channel)
        {
            var steps = new List<double>();
            foreach (var asset in assets)
            {
                for (var position = 1; position < asset.FrameCount; position += stride)
                {
                    if (Math.Abs(asset.Frame(position)[channel] - asset.Frame(position - 1)[channel])
                        is > 0 and var step)
                    {
                        steps.Add(step);
                    }
                }
            }

            return steps.Count == 0 ? double.PositiveInfinity : Quantiles.Median(steps);
        }

        int[] all = [.. Enumerable.Range(0, channels)];
        return new ChannelScaling(all, new double[channels], Array.ConvertAll(all, UsualStep));
    }

    public override bool Fits(int rows, int columns) =>
        columns == 1 && Means.Length == Kept.Length && Scales.Length == Kept.Length
        && Kept.Concat(Unrelated).All(channel => channel >= 0 && channel < rows);

    public override (int Rows, int Columns) ShapeOf(int rows, int columns) => (Kept.Length, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Asset Apply(Asset stream, int count, bool inScratch)
    {
        var memory = Scratch.OrHeap(count * Kept.Length, inScratch);
        var kept = Kept;
        var means = Means;
        var scales = Scales;
        var channels = stream.Frame(0).Length;
        var frames = stream.Values.Span;
        for (var rest = memory.Span; !rest.IsEmpty; rest = rest[kept.Length..], frames = frames[channels..])
        {
            for (var i = 0; i < kept.Length; i++)
            {
                rest[i] = (frames[kept[i]] - means[i]) / scales[i];
            }
        }

        return stream.WithFrames(stream.FrameNumbers[..count], memory);
    }

    /// <summary>
    /// Whether a channel holds one number, which some files stored in single precision and others in double.
    /// </summary>
    private static bool IsOneNumberRounded(IReadOnlyList<Asset> assets, int channel) =>
        assets.SelectMany(
            asset => Enumerable.Range(0, asset.FrameCount).Select(position => asset.Frame(position)[channel]))
            .Where(value => !double.IsNaN(value)).Distinct().Take(3).ToList() is [var first, var second]
        && (float)first == (float)second;
}
