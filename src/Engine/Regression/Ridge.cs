using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// A weighted ridge regression with a free intercept, whose penalty is chosen by leave-one-out error. It lives in
/// scratch memory.
/// </summary>
internal readonly ref struct Ridge
{
    /// <summary>The penalties tried are the total weight times 10^-8, 4 x 10^-8, ... up to about 10.</summary>
    public const int Penalties = 16;

    private readonly int _size;
    private readonly double _totalWeight;
    private readonly double _meanResponse;
    private readonly ReadOnlySpan<Lanes> _weights;
    private readonly ReadOnlySpan<Lanes> _responses;
    private readonly Span<double> _meanTerms;
    private readonly Tridiagonal _gram;

    /// <summary>The centred terms in the coordinates of <see cref="_gram"/>, batches x size.</summary>
    private readonly Span<Lanes> _rotated;
    private readonly Span<double> _side;

    /// <summary>
    /// With T + penalty = L D L': the subdiagonal of L, 1 / D, and inverse(L D) times the right-hand side.
    /// </summary>
    private readonly Span<double> _multipliers, _inversePivots, _solution;

    /// <summary>Fits with the best penalty. A coarse search tries every third, and the best one's neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Ridge(
        scoped in Design design, ReadOnlySpan<Lanes> weights, ReadOnlySpan<Lanes> responses, bool isCoarse = false)
    {
        var size = design.Width - 1;
        var batches = design.Batches;
        _size = size;
        _weights = weights;
        _responses = responses;
        var sums = Scratch.Doubles(design.Width);
        design.TransposeTimes(weights, sums);
        _totalWeight = sums[0];
        _meanResponse = Vector512.Sum(Vectors.Dot(weights, responses)) / _totalWeight;
        _meanTerms = Scratch.Doubles(size);
        Vectors.AddScaled(1 / _totalWeight, sums[1..], _meanTerms);

        var centred = Scratch.Take(batches * size).Span;
        _rotated = Scratch.Take(batches * size).Span;
        var side = Scratch.Zeros(size).Span;
        for (var batch = 0; batch < batches; batch++)
        {
            var row = design.Rows.Slice((batch * design.Stride) + 1, size);
            var weighted = _rotated.Slice(batch * size, size);
            var response = responses[batch] - Vector512.Create(_meanResponse);
            for (var i = 0; i < size; i++)
            {
                weighted[i] = (centred[(batch * size) + i] = row[i] - Vector512.Create(_meanTerms[i])) * weights[batch];
                side[i] += weighted[i] * response;
            }
        }

        var gram = Scratch.Doubles(size * size);
        Gram.Lower(centred, _rotated, size, size, gram);
        _gram = new Tridiagonal(gram, size);
        new Mode(batches, size, 1).Reduce<double>(centred, _gram.Rotation(), size, _rotated);
        _side = Vectors.SumLanes(side);
        Tridiagonal.Rotate(_gram.Reflections, _side);

        _multipliers = Scratch.Doubles(size);
        _inversePivots = Scratch.Doubles(size);
        _solution = Scratch.Doubles(size);
        Fitted = Scratch.Take(batches).Span;
        Leverages = Scratch.Take(batches).Span;
        Solve(BestPenalty(step: isCoarse ? 3 : 1));
    }

    public Span<Lanes> Fitted { get; }

    /// <summary>
    /// Each asset's x' inverse(X' W X + penalty) x. Times its weight, that is its entry on the hat matrix's diagonal.
    /// </summary>
    public Span<Lanes> Leverages { get; }

    public double TotalWeight => _totalWeight;

    public RidgePredictor Predictor() => new(
        _meanResponse, _totalWeight, [.. _meanTerms], [.. _gram.Reflections], [.. _multipliers], [.. _inversePivots],
        [.. _solution]);

    /// <summary>
    /// 1 minus the hat matrix's diagonal: a residual divided by it is the residual with that asset left out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Slack(int batch) =>
        Vector512.MaxNative(Lanes.One - (_weights[batch] * Leverages[batch]), Vector512.Create(1e-9));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestPenalty(int step)
    {
        var best = (Error: double.PositiveInfinity, Penalty: Penalties - 1);
        for (var penalty = Penalties - 1; penalty >= 0; penalty -= step)
        {
            Try(penalty, ref best);
        }

        foreach (var neighbour in (ReadOnlySpan<int>)[best.Penalty + 1, best.Penalty - 1])
        {
            if (step > 1 && neighbour is >= 0 and < Penalties)
            {
                Try(neighbour, ref best);
            }
        }

        return best.Penalty;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Try(int penalty, ref (double Error, int Penalty) best)
    {
        Solve(penalty);
        var squares = Lanes.Zero;
        for (var batch = 0; batch < Fitted.Length; batch++)
        {
            var residual = (_responses[batch] - Fitted[batch]) / Slack(batch);
            squares += _weights[batch] * residual * residual;
        }

        var error = Vector512.Sum(squares);
        best = error < best.Error ? (error, penalty) : best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int penalty)
    {
        var size = _size;
        var multipliers = _multipliers[..size];
        var inversePivots = _inversePivots[..size];
        var solution = _solution[..size];
        var ridge = _totalWeight * 1e-8 * (1 << (2 * penalty));
        var inverse = 0.0;
        var forward = 0.0;
        for (var i = 0; i < size; i++)
        {
            multipliers[i] = _gram.Below[i] * inverse;
            inversePivots[i] =
                inverse = 1 / Math.Max(ridge, _gram.Diagonal[i] + ridge - (multipliers[i] * _gram.Below[i]));
            forward = _side[i] - (multipliers[i] * forward);
            solution[i] = forward * inverse;
        }

        // Two vectors at a time, since each step waits on the one before.
        Span<Native> rotated = _rotated.AsNative(), fitted = Fitted.AsNative(), leverages = Leverages.AsNative();
        var stride = Vectors.NativesPerBatch;
        for (var first = 0; first < fitted.Length; first += 2)
        {
            var second = Math.Min(first + 1, fitted.Length - 1);
            ref var x = ref rotated[(first / stride * size * stride) + (first % stride)];
            ref var y = ref rotated[(second / stride * size * stride) + (second % stride)];
            Native u = default, v = default, fittedX = new(_meanResponse), fittedY = fittedX;
            Native leverageX = new(1 / _totalWeight), leverageY = leverageX;
            for (var i = 0; i < size; i++)
            {
                Native multiplier = new(-multipliers[i]), pivot = new(inversePivots[i]), value = new(solution[i]);
                u = Vector.MultiplyAddEstimate(multiplier, u, Unsafe.Add(ref x, i * stride));
                v = Vector.MultiplyAddEstimate(multiplier, v, Unsafe.Add(ref y, i * stride));
                fittedX = Vector.MultiplyAddEstimate(u, value, fittedX);
                fittedY = Vector.MultiplyAddEstimate(v, value, fittedY);
                leverageX = Vector.MultiplyAddEstimate(u * pivot, u, leverageX);
                leverageY = Vector.MultiplyAddEstimate(v * pivot, v, leverageY);
            }

            fitted[first] = fittedX;
            fitted[second] = fittedY;
            leverages[first] = leverageX;
            leverages[second] = leverageY;
        }
    }
}
