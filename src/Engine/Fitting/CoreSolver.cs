using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Fitting;

/// <summary>
/// Extracts cores by least squares, without the lives. Frames are added to running sums, so cores at a series of rising
/// ages cost one pass. Without holes an asset's Gram matrix is G (x) I and only G, P3 x P3, is factored; with holes,
/// all of it is.
/// </summary>
/// <remarks>A core is laid out P3 x P1 x P2. The solver is held in scratch memory.</remarks>
internal sealed class CoreSolver
{
    private readonly Projection _projection;
    private readonly Basis _basis;
    private readonly int _size;
    private readonly int _gramLength;

    /// <summary>For each entry of the matrix that is factored, its position in the summed Gram matrix.</summary>
    private readonly int[] _gramIndex;

    /// <summary>For each batch, how many of its slots are in the running sums.</summary>
    private readonly int[] _slotsAdded;
    private readonly LaneBuffer _rightSides;
    private readonly LaneBuffer _grams;

    /// <summary>For each row u of U3, the lower triangle of u u'.</summary>
    private readonly Memory<double> _timeProducts;

    public CoreSolver(Projection projection, Basis basis)
    {
        _projection = projection;
        _basis = basis;
        var ranks = projection.Ranks;
        var batches = projection.Layout.Batches;
        var width = projection.HasHoles ? projection.Width : 1;
        Features = ranks.Features;
        _size = ranks.P3 * width;
        _gramLength = LowerTriangle.Length(ranks.P3) * projection.GramWidth;
        _gramIndex = new int[LowerTriangle.Length(_size)];
        for (int i = 0, next = 0; i < _size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                _gramIndex[next++] =
                    (LowerTriangle.Index(i / width, j / width) * projection.GramWidth)
                        + projection.GramIndex(i % width, j % width);
            }
        }

        _slotsAdded = new int[batches];
        _rightSides = Scratch.Take(batches * Features);
        _grams = Scratch.Take(batches * _gramLength);
        GramFactors = Scratch.Take(batches * _gramIndex.Length);
        _timeProducts = Scratch.OrHeap(basis.Time.Size * LowerTriangle.Length(ranks.P3), inScratch: true);
        StartAgain();
    }

    public int Features { get; }

    /// <summary>The Cholesky factors of the Gram matrices of each batch's last solve.</summary>
    public LaneBuffer GramFactors { get; }

    /// <summary>The cores of whole streams, batches x features, in scratch memory.</summary>
    public static LaneBuffer CoresOf(Projection projection, Basis basis)
    {
        var cores = Scratch.Take(projection.Layout.Batches * projection.Ranks.Features);
        using var scope = Scratch.Open();
        new CoreSolver(projection, basis).SolveAll(cores);
        return cores;
    }

    /// <summary>
    /// Starts again and solves every whole stream. Returns the sum of squares that the cores explain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SolveAll(LaneBuffer cores)
    {
        StartAgain();
        var explained = Lanes.Zero;
        for (var batch = 0; batch < _slotsAdded.Length; batch++)
        {
            Solve(batch, int.MaxValue, cores.Part(batch, Features));
            explained += Vectors.Dot(cores.Part(batch, Features), _rightSides.Part(batch, Features));
        }

        return Vector512.Sum(explained);
    }

    /// <summary>
    /// A batch's cores from its frames up to a number, which must not be lower than in the call before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(int batch, int lastFrame, Span<Lanes> cores)
    {
        AddFrames(batch, lastFrame);
        var gram = _grams.Part(batch, _gramLength);
        var factor = GramFactors.Part(batch, _gramIndex.Length);
        for (var i = 0; i < factor.Length; i++)
        {
            factor[i] = gram[_gramIndex[i]];
        }

        LaneCholesky.Factor(factor, _size);
        _rightSides.Part(batch, Features).CopyTo(cores);
        LaneCholesky.Solve(factor, _size, cores[..Features]);
    }

    /// <summary>Multiplies by the inverse Gram matrices of the batch's last solve, in place.</summary>
    public void ApplyInverse(int batch, Span<Lanes> vector) =>
        LaneCholesky.Solve(GramFactors.Part(batch, _gramIndex.Length), _size, vector);

    private void StartAgain()
    {
        Array.Clear(_slotsAdded);
        LowerTriangle.OuterProducts(_basis.Time.Values, _basis.Time.Rank, _timeProducts.Span);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFrames(int batch, int lastFrame)
    {
        var frames = _projection.Layout.Frames(batch);
        var start = _slotsAdded[batch];
        var end = _slotsAdded[batch];
        while (end < frames.Length && frames[end] <= lastFrame)
        {
            end++;
        }

        using var scope = Scratch.Open();
        var rank = _basis.Time.Rank;
        var width = _projection.Width;
        var gramWidth = _projection.GramWidth;
        var timeRows = _basis.TimeRows(frames[start..end]);
        new Mode(1, end - start, width).Reduce<double>(
            _projection.Values(batch)[(start * width)..],
            timeRows,
            rank,
            _rightSides.Part(batch, Features),
            add: start > 0);
        new Mode(1, end - start, gramWidth).Reduce<double>(
            _projection.Grams(batch)[(start * gramWidth)..],
            FrameRows.Of(_timeProducts.Span, LowerTriangle.Length(rank), frames[start..end]),
            LowerTriangle.Length(rank),
            _grams.Part(batch, _gramLength),
            add: start > 0);
        _slotsAdded[batch] = end;
    }
}
