using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Projecting;

/// <summary>
/// Projects every frame X to A' X B once for a fold, where A and B are the leading principal directions of the frames'
/// rows and columns. A fit's cost then does not depend on the image size. See "Compression" in docs/method.md.
/// </summary>
/// <remarks>This is an approximation, so it is used only where <see cref="CompressionCheck"/> passes.</remarks>
internal sealed class Compression
{
    /// <summary>The directions that are kept at first, for each one that a fit may use.</summary>
    private const int DirectionsPerRank = 3;

    /// <summary>Fewer training values than this are fitted exactly: compressing them would save little time.</summary>
    private const int MinValues = 1 << 18;

    /// <summary>
    /// Ranks by variance must count the variance that compression leaves out, which can only be estimated. So their
    /// data is compressed only when it is this large, and then as for this rank.
    /// </summary>
    private const int MinValuesByVariance = 1 << 23;
    private const int RankLimitByVariance = 8;

    private readonly FrameProjector _projector;
    private readonly bool _singlePrecision;

    private Compression(Factor rows, Factor columns, CompressionCheck check)
    {
        Rows = rows;
        Columns = columns;
        _projector = new FrameProjector(rows, columns);
        _singlePrecision = check.AllowsSinglePrecision();
        ExcludedVariance = check.ExcludedVariance(_projector);
    }

    /// <summary>A, the directions kept for the rows.</summary>
    public Factor Rows { get; }

    /// <summary>B, the directions kept for the columns.</summary>
    public Factor Columns { get; }

    /// <summary>The variance of a frame outside the kept directions, summed over its entries.</summary>
    public double ExcludedVariance { get; }

    /// <summary>Finds the directions from a sample of frames, and doubles their number until they suffice.</summary>
    /// <param name="streamAt">Gives a prepared training stream, perhaps in scratch memory.</param>
    /// <param name="layout">The layout of those streams.</param>
    /// <param name="rows">The rows of a frame.</param>
    /// <param name="columns">The columns of a frame.</param>
    /// <param name="rankLimit">The highest P1 or P2 that will be fitted, or 0 for ranks by variance.</param>
    /// <returns>Null when the data is small, has holes that cannot be patched, or needs too many directions.</returns>
    public static Compression? Learn(
        Func<int, Asset> streamAt, BatchLayout layout, int rows, int columns, int rankLimit)
    {
        var minValues = rankLimit == 0 ? MinValuesByVariance : MinValues;
        rankLimit = rankLimit == 0 ? RankLimitByVariance : rankLimit;
        var longerSide = Math.Max(rows, columns);
        var kept = DirectionsPerRank * rankLimit;
        var values = layout.FrameNumbers.Sum(numbers => (long)numbers.Length) * rows * columns;
        if (values < minValues || !IsWorthCompressing(longerSide, kept))
        {
            return null;
        }

        using var scope = Scratch.Open();
        if (FrameSample.Take(streamAt, layout, rows, columns) is not { } sample)
        {
            return null;
        }

        for (; IsWorthCompressing(longerSide, kept); kept *= 2)
        {
            var rowDirections = DirectionsOf(sample.RowScatter, rows, kept);
            var columnDirections = DirectionsOf(sample.ColumnScatter, columns, kept);
            var check = new CompressionCheck(sample, rowDirections, columnDirections);
            if (check.IsAccurate(rankLimit))
            {
                return new Compression(rowDirections, columnDirections, check);
            }
        }

        return null;
    }

    /// <summary>Compresses one stream. Null when a frame has holes that cannot be patched.</summary>
    public Asset? Apply(Asset stream) => Apply(stream, new double[stream.FrameCount * _projector.Width]);

    /// <summary>Compresses and packs streams a batch at a time. Null when one of them cannot be compressed.</summary>
    public PackedStreams? Pack(Func<int, Asset> streamAt, BatchLayout layout, BuildContext context)
    {
        var frameCounts = layout.FrameCounts();
        Asset? CompressedAt(int index)
        {
            // The compressed stream lasts until its batch is packed, and the prepared one only until it is compressed.
            var values = Scratch.OrHeap(frameCounts[index] * _projector.Width, inScratch: true);
            using var scope = Scratch.Open();
            return Apply(streamAt(index), values);
        }

        return _singlePrecision
            ? SingleStreams.From(CompressedAt, layout, Rows.Rank, Columns.Rank, context)
            : StoredStreams.From(CompressedAt, layout, Rows.Rank, Columns.Rank, context);
    }

    /// <summary>Turns a basis of the compressed frames into one of the original frames: A U1 and B U2.</summary>
    public Basis Expand(Basis basis) =>
        basis with { Rows = Rows.Times(basis.Rows), Columns = Columns.Times(basis.Columns) };

    private Asset? Apply(Asset stream, Memory<double> values)
    {
        using var scope = Scratch.Open();
        var width = _projector.Width;
        var patched = Scratch.OrHeap(Rows.Size * Columns.Size, inScratch: true).Span;
        for (var position = 0; position < stream.FrameCount; position++)
        {
            var frame = stream.Frame(position);
            var projected = values.Span.Slice(position * width, width);
            _projector.Project(frame, projected);

            // A NaN anywhere in the frame reaches every projected value, which saves searching the frame for holes.
            if (double.IsNaN(projected[0]))
            {
                if (!Holes.TryPatch(frame, Columns.Size, patched))
                {
                    return null;
                }

                _projector.Project(patched, projected);
            }
        }

        return stream.WithFrames(stream.FrameNumbers, values);
    }

    /// <summary>A side is compressed only if that shortens it by more than a quarter.</summary>
    private static bool IsWorthCompressing(int size, int kept) => 4 * kept < 3 * size;

    private static Factor DirectionsOf(Scatter scatter, int size, int kept) =>
        IsWorthCompressing(size, kept) ? Spectrum.Of(scatter, size, kept).Directions : Factor.Identity(size);
}
