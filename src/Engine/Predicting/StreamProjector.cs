using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Predicting;

/// <summary>
/// Projects prepared streams one at a time, for a model. A projected frame is its P1 x P2 values; in a stream with
/// holes, the entries of its Gram matrix follow, as <see cref="Projection"/> lays them out.
/// </summary>
internal sealed class StreamProjector
{
    private readonly Basis _basis;
    private readonly FrameProjector _frames;
    private readonly Lazy<FrameProjector> _masks;

    /// <summary>For a table that is projected all at once, the factor of the rows times that of the column.</summary>
    private readonly Factor? _ofColumn;

    /// <param name="basis">The factors.</param>
    /// <param name="byFrames">
    /// Takes a table frame by frame as well. That is slower, and gives the last bits that the paper's protocol keeps.
    /// </param>
    public StreamProjector(Basis basis, bool byFrames = false)
    {
        _basis = basis;
        _frames = new FrameProjector(basis.Rows, basis.Columns);
        _masks = new(() => new FrameProjector(PairsOf(basis.Rows), PairsOf(basis.Columns)));
        _ofColumn = !byFrames && basis.Columns is { Size: 1, Values: [var sign] }
            ? basis.Rows with { Values = Array.ConvertAll(basis.Rows.Values, value => value * sign) }
            : null;
    }

    public Asset Project(Asset stream)
    {
        using var scope = Scratch.Open();
        var projected = ProjectInScratch(stream);
        return projected.WithFrames(projected.FrameNumbers, projected.Values.ToArray());
    }

    /// <summary>The same, in the caller's scope of scratch memory.</summary>
    public Asset ProjectInScratch(Asset stream)
    {
        stream = _basis.IsFilter ? Holes.Filled(stream, _basis.Columns.Size) : stream;
        var holes = Holes.In(stream.Values.Span);
        var size = stream.Frame(0).Length;
        var width = _frames.Width + (holes ? _masks.Value.Width : 0);
        var values = Scratch.OrHeap(stream.FrameCount * width, inScratch: true);
        if (!holes && _ofColumn is { } factor)
        {
            RowProduct.Apply(stream.Values.Span, factor, values.Span, width);
            return stream.WithFrames(stream.FrameNumbers, values);
        }

        var filled = Scratch.Doubles(holes ? size : 0);
        var mask = Scratch.Doubles(holes ? size : 0);
        for (var position = 0; position < stream.FrameCount; position++)
        {
            var frame = stream.Frame(position);
            for (var i = 0; i < filled.Length; i++)
            {
                (filled[i], mask[i]) = double.IsNaN(frame[i]) ? (0, 0) : (frame[i], 1);
            }

            _frames.Project(holes ? filled : frame, values.Span[(position * width)..]);
            if (holes)
            {
                _masks.Value.Project(mask, values.Span[((position * width) + _frames.Width)..]);
            }
        }

        return stream.WithFrames(stream.FrameNumbers, values);
    }

    /// <summary>Packs projected streams into batches, in scratch memory.</summary>
    public Projection Pack(IReadOnlyList<Asset> projected, BatchLayout layout)
    {
        var projection =
            new Projection(layout, _basis.Ranks(), projected.Any(stream => stream.Frame(0).Length > _frames.Width));
        var width = projection.Width;
        var gramWidth = projection.HasHoles ? projection.GramWidth : 0;
        var identity = new double[projection.GramWidth];
        for (var i = 0; gramWidth > 0 && i < width; i++)
        {
            identity[projection.GramIndex(i, i)] = 1;
        }

        for (var place = 0; place < layout.Count; place++)
        {
            var (batch, lane) = Math.DivRem(place, LaneBuffer.Width);
            var values = projection.Values(batch).Flat();
            var grams = gramWidth > 0 ? projection.Grams(batch).Flat() : [];
            if (lane == 0)
            {
                values.Clear();
                grams.Clear();
            }

            var stream = projected[layout.Order[place]];
            for (var position = 0; position < stream.FrameCount; position++)
            {
                var slot = layout.Frames(batch).BinarySearch(stream.FrameNumbers.Span[position]);
                var frame = stream.Frame(position);
                Scatter(frame[..width], values[(slot * width * LaneBuffer.Width)..], lane);
                Scatter(
                    frame.Length > width ? frame[width..] : identity.AsSpan(0, gramWidth),
                    grams[(slot * gramWidth * LaneBuffer.Width)..], lane);
            }
        }

        return projection;
    }

    /// <summary>
    /// Where a projected frame's Gram matrix holds the entry for two of its values, counted from their end.
    /// </summary>
    public int GramIndex(int first, int second) => Projection.GramIndex(first, second, _basis.Columns.Rank);

    /// <summary>
    /// The share of projected streams' entries that were observed: the mean of their Gram matrices' diagonals.
    /// </summary>
    public double ObservedShare(IEnumerable<Asset> projected)
    {
        var width = _frames.Width;
        double ShareOf(Asset stream, int position) => stream.Frame(0).Length == width
            ? 1
            : Enumerable.Range(0, width).Average(i => stream.Frame(position)[width + GramIndex(i, i)]);
        return projected.SelectMany(stream => Enumerable.Range(0, stream.FrameCount).Select(i => ShareOf(stream, i)))
            .Average();
    }

    private static void Scatter(ReadOnlySpan<double> values, Span<double> lanes, int lane)
    {
        for (var i = 0; i < values.Length; i++)
        {
            lanes[(i * LaneBuffer.Width) + lane] = values[i];
        }
    }

    private static Factor PairsOf(Factor factor)
    {
        var pairs = new Factor(factor.Size, LowerTriangle.Length(factor.Rank));
        LowerTriangle.OuterProducts(factor.Values, factor.Rank, pairs.Values);
        return pairs;
    }
}
