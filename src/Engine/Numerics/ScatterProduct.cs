namespace GridCV.Engine.Numerics;

/// <summary>Adds every tensor of some data to a product, and so defines that data's scatter matrix.</summary>
internal delegate void Scatter(ScatterProduct product);

/// <summary>
/// Accumulates X X' B, where X is data unfolded along one mode, X X' its scatter matrix, and B a basis. It computes
/// X (X' B), so the scatter matrix is formed only when it is itself wanted.
/// </summary>
internal readonly struct ScatterProduct
{
    private readonly Factor? _basis;
    private readonly LaneBuffer _sums;

    private ScatterProduct(Factor? basis, LaneBuffer sums)
    {
        _basis = basis;
        _sums = sums;
    }

    /// <summary>The whole scatter matrix, size x size.</summary>
    public static Factor Whole(Scatter scatter, int size) => Compute(scatter, basis: null, new Factor(size, size));

    /// <summary>The scatter matrix times a basis.</summary>
    public static Factor Times(Scatter scatter, Factor basis) =>
        Compute(scatter, basis, new Factor(basis.Size, basis.Rank));

    /// <summary>Adds one tensor, unfolded along a mode.</summary>
    public void Add(ReadOnlySpan<Lanes> tensor, Mode mode)
    {
        if (_basis is null)
        {
            mode.Cross(tensor, tensor, mode.Size, _sums.Span);
            return;
        }

        using var scope = Scratch.Open();
        var reduced = Scratch.Take(mode.Resized(_basis.Rank).Length).Span;
        mode.Reduce<double>(tensor, _basis.Values, _basis.Rank, reduced);
        mode.Cross(tensor, reduced, _basis.Rank, _sums.Span);
    }

    private static Factor Compute(Scatter scatter, Factor? basis, Factor result)
    {
        using var scope = Scratch.Open();
        var sums = Scratch.Zeros(result.Values.Length);
        scatter(new ScatterProduct(basis, sums));
        Vectors.SumLanes(sums.Span, result.Values);
        return result;
    }
}
