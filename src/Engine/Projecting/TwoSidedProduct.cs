using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Projecting;

/// <summary>
/// Computes A' X B for packed frames X, as two mode products. The side that shrinks a frame most goes first, which
/// leaves the least work for the second.
/// </summary>
internal readonly ref struct TwoSidedProduct
{
    private readonly Step _first;
    private readonly Step _second;

    /// <param name="streams">Gives the size of a frame.</param>
    /// <param name="rowMatrix">A, with a row for each row of a frame.</param>
    /// <param name="columnMatrix">B, with a row for each column of a frame.</param>
    public TwoSidedProduct(PackedStreams streams, ReadOnlySpan<double> rowMatrix, ReadOnlySpan<double> columnMatrix)
    {
        var height = rowMatrix.Length / streams.Rows;
        var width = columnMatrix.Length / streams.Columns;
        if (height * streams.Columns < streams.Rows * width)
        {
            FirstAxis = FrameAxis.Rows;
            _first = new Step(streams.RowMode(1), rowMatrix, height);
            _second = new Step(new Mode(height, streams.Columns, 1), columnMatrix, width);
        }
        else
        {
            FirstAxis = FrameAxis.Columns;
            _first = new Step(streams.ColumnMode(1), columnMatrix, width);
            _second = new Step(new Mode(1, streams.Rows, width), rowMatrix, height);
        }
    }

    public FrameAxis FirstAxis { get; }

    /// <summary>The length of one frame after the first product.</summary>
    public int PartialLength => _second.Mode.Length;

    public void ApplyFirst(ReadOnlySpan<Lanes> frames, int count, Span<Lanes> partial) =>
        _first.Apply(frames, count, partial);

    public void ApplySecond(ReadOnlySpan<Lanes> partial, int count, Span<Lanes> result) =>
        _second.Apply(partial, count, result);

    private readonly ref struct Step(Mode mode, ReadOnlySpan<double> matrix, int width)
    {
        private readonly ReadOnlySpan<double> _matrix = matrix;

        public Mode Mode => mode;

        public void Apply(ReadOnlySpan<Lanes> frames, int count, Span<Lanes> result) =>
            mode.Stacked(count).Reduce(frames, _matrix, width, result);
    }
}
