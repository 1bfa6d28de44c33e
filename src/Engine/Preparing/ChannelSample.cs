using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>Evenly spaced rows of a table's training assets, from which any of its channels can be read.</summary>
internal sealed class ChannelSample
{
    /// <summary>So many rows settle a channel's 10% and 90% points.</summary>
    private const int ScaleRows = 1000;

    private readonly IReadOnlyList<Asset> _assets;
    private readonly List<int> _positions = [];

    /// <param name="assets">The training assets.</param>
    /// <param name="timeline">The times of the rows.</param>
    /// <param name="maxRows">About the most rows to take.</param>
    public ChannelSample(IReadOnlyList<Asset> assets, Timeline timeline, int maxRows)
    {
        _assets = assets;
        var stride = 1 + (int)(assets.Sum(asset => (long)asset.FrameCount) / maxRows);
        foreach (var (index, asset) in assets.Index())
        {
            var first = Frames.Count;
            for (var position = index % stride; position < asset.FrameCount; position += stride)
            {
                if (LabelledFrame.Of(assets, index, asset.FrameNumbers.Span[position], timeline) is { } frame)
                {
                    Frames.Add(frame);
                    _positions.Add(position);
                }
            }

            ByAsset.AddRange(Frames.Count > first ? [(first, Frames.Count - first)] : []);
        }
    }

    public List<LabelledFrame> Frames { get; } = [];

    /// <summary>The rows of each asset that has any.</summary>
    public List<(int First, int Count)> ByAsset { get; } = [];

    /// <summary>
    /// Some channels, robustly scaled and with their tails squashed, so that a dropout counts for little. A missing
    /// value is its channel's median.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Read(int[] channels)
    {
        var values = Dense.Zeros(Frames.Count, channels.Length);
        var stride = 1 + (Frames.Count / ScaleRows);
        var few = new List<double>();
        for (var row = 0; row < values.Rows; row++)
        {
            var frame = _assets[Frames[row].Asset].Frame(_positions[row]);
            var own = values.Row(row);
            for (var i = 0; i < own.Length; i++)
            {
                own[i] = frame[channels[i]];
            }

            few.AddRange(row % stride == 0 ? own : []);
        }

        double[] fewRows = [.. few];
        (double Centre, double Scale)[] scales =
            [.. channels.Select((_, i) => WhiteningLearner.RobustScale(fewRows, i, channels.Length))];
        for (var row = 0; row < values.Rows; row++)
        {
            var own = values.Row(row);
            for (var i = 0; i < own.Length; i++)
            {
                var (centre, scale) = scales[i];
                own[i] = double.IsNaN(own[i]) ? 0 : NoiseWhitening.Squash((own[i] - centre) / scale);
            }
        }

        return values;
    }

    /// <summary>
    /// The channels in an order that brings together those whose steps are correlated, as those of one load are. It is
    /// the order in which Prim's algorithm grows the tree of the strongest correlations.
    /// </summary>
    public int[] WithRelativesTogether(int[] channels)
    {
        using var scope = Scratch.Open();
        var values = Read(channels);
        var steps = Dense.Zeros(values.Rows, channels.Length);
        for (var row = 1; row < values.Rows; row++)
        {
            if (Frames[row].Asset == Frames[row - 1].Asset)
            {
                values.Row(row).CopyTo(steps.Row(row));
                Vectors.AddScaled(-1, values.Row(row - 1), steps.Row(row));
            }
        }

        var products = steps.TransposeTimes(steps);
        double[] sizes = [.. channels.Select((_, i) => Math.Sqrt(products[i, i]) + 1e-150)];
        var links = new double[channels.Length];
        var order = new int[channels.Length];
        for (int place = 0, next = 0; place < order.Length; place++)
        {
            var newest = next;
            var row = products.Row(newest);
            order[place] = channels[newest];
            links[newest] = -1;
            for (var i = 0; i < links.Length; i++)
            {
                links[i] = links[i] < 0 ? -1 : Math.Max(links[i], Math.Abs(row[i]) / sizes[i] / sizes[newest]);
            }

            next = TensorPrimitives.IndexOfMax<double>(links);
        }

        return order;
    }
}
