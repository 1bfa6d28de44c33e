using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine;

/// <summary>
/// Extracts cores by least squares, without the lives. Frames are added to running sums, so cores at a series of rising ages
/// cost one pass. Without holes an asset's Gram matrix is G (x) I and only G, P3 x P3, is factored; with holes, all of it is.
/// </summary>
/// <remarks>A core is laid out P3 x P1 x P2. The solver lives in scratch memory.</remarks>
internal sealed class CoreSolver
{
    private readonly Projection _projection;
    private readonly Basis _basis;
    private readonly int _size;
    private readonly int _gramLength;
    private readonly int[] _gramIndex;
    private readonly int[] _added;
    private readonly LaneBuffer _sides;
    private readonly LaneBuffer _grams;

    public CoreSolver(Projection projection, Basis basis)
    {
        (_projection, _basis) = (projection, basis);
        var (ranks, batches, width) = (projection.Ranks, projection.Layout.Batches, projection.HasHoles ? projection.Width : 1);
        Features = ranks.Features;
        _size = ranks.P3 * width;
        _gramLength = LowerTriangle.Length(ranks.P3) * projection.GramWidth;
        _gramIndex = new int[LowerTriangle.Length(_size)];
        for (int i = 0, next = 0; i < _size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                _gramIndex[next++] =
                    (LowerTriangle.Index(i / width, j / width) * projection.GramWidth) + projection.GramIndex(i % width, j % width);
            }
        }

        _added = new int[batches];
        _sides = Scratch.Take(batches * Features);
        _grams = Scratch.Take(batches * _gramLength);
        GramFactors = Scratch.Take(batches * _gramIndex.Length);
    }

    public int Features { get; }

    /// <summary>The factored Gram matrices of each batch's last solve.</summary>
    public LaneBuffer GramFactors { get; }

    /// <summary>The cores of whole streams, batches x features, in scratch memory.</summary>
    public static LaneBuffer CoresOf(Projection projection, Basis basis)
    {
        var cores = Scratch.Take(projection.Layout.Batches * projection.Ranks.Features);
        using var scope = Scratch.Open();
        new CoreSolver(projection, basis).SolveAll(cores);
        return cores;
    }

    /// <summary>Starts again and solves every whole stream. Returns the sum of squares that the cores explain.</summary>
    public double SolveAll(LaneBuffer cores)
    {
        Array.Clear(_added);
        var explained = Lanes.Zero;
        for (var batch = 0; batch < _added.Length; batch++)
        {
            Solve(batch, int.MaxValue, cores.Part(batch, Features));
            explained += Vectors.Dot(cores.Part(batch, Features), _sides.Part(batch, Features));
        }

        return Vector512.Sum(explained);
    }

    /// <summary>A batch's cores from its frames up to a number, which must not be lower than in the call before.</summary>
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
        _sides.Part(batch, Features).CopyTo(cores);
        LaneCholesky.Solve(factor, _size, cores[..Features]);
    }

    /// <summary>Multiplies by the inverse Gram matrices of the batch's last solve, in place.</summary>
    public void ApplyInverse(int batch, Span<Lanes> vector) =>
        LaneCholesky.Solve(GramFactors.Part(batch, _gramIndex.Length), _size, vector);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFrames(int batch, int lastFrame)
    {
        var frames = _projection.Layout.Frames(batch);
        var (start, end) = (_added[batch], _added[batch]);
        while (end < frames.Length && frames[end] <= lastFrame)
        {
            end++;
        }

        using var scope = Scratch.Open();
        var (rank, width, gramWidth) = (_basis.Time.Rank, _projection.Width, _projection.GramWidth);
        var rows = _basis.TimeRows(frames[start..end]);
        new Mode(1, end - start, width).Reduce<double>(
            _projection.Values(batch)[(start * width)..], rows, rank, _sides.Part(batch, Features), add: start > 0);
        new Mode(1, end - start, gramWidth).Reduce<double>(
            _projection.Grams(batch)[(start * gramWidth)..], LowerTriangle.OuterProducts(rows, rank), LowerTriangle.Length(rank),
            _grams.Part(batch, _gramLength), add: start > 0);
        _added[batch] = end;
    }
}
