using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Fitting;

/// <summary>
/// One block update of a <see cref="FrameFit"/>, by alternating least squares. The other factor is held. P and B are
/// fitted to the present signals, and then this factor is fitted to them.
/// </summary>
/// <param name="metric">A, from <see cref="FrameMoments"/>.</param>
/// <param name="target">M, likewise.</param>
/// <param name="other">The factor that is held.</param>
/// <param name="isOfRows">Whether the factor to update is that of the rows.</param>
internal readonly struct FilterUpdate(Dense metric, Dense target, Factor other, bool isOfRows)
{
    /// <summary>The next factor, and the share that the present one explains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Factor Next, double Explained) Next(Factor own)
    {
        // Index (i, b) is a position on this side with a direction of the other. Index (a, b) is a signal.
        using var scope = Scratch.Open();
        var others = other.Rank;
        var reducedMetric = Reduced(Reduced(metric, own.Size).Transposed(), own.Size);
        var reducedTarget = Reduced(Reduced(target, own.Size).Transposed(), own.Size);
        var filters = Dense.Zeros(own.Size * others, own.Rank * others);
        for (var row = 0; row < filters.Rows; row++)
        {
            for (var a = 0; a < own.Rank; a++)
            {
                filters[row, (a * others) + (row % others)] = own.Row(row / others)[a];
            }
        }

        // With G = W'AW, the normal equations are A W R = M W inverse(G), where R = inverse(G) W'MW inverse(G).
        var gram = filters.TransposeTimes(reducedMetric.Times(filters));
        var pull = gram.Solve(reducedTarget.Times(filters));
        var explained = filters.TransposeTimes(pull);
        var weights = gram.Solve(explained.Transposed());
        var normal = Dense.Zeros(own.Values.Length, own.Values.Length);
        var rightSide = Dense.Zeros(1, own.Values.Length);
        for (var row = 0; row < normal.Rows; row++)
        {
            var (i, a) = Math.DivRem(row, own.Rank);
            for (var b = 0; b < others; b++)
            {
                rightSide[0, row] += pull[(i * others) + b, (a * others) + b];
                AddProducts(reducedMetric.Row((i * others) + b), weights.Row((a * others) + b), i + 1, normal.Row(row));
            }
        }

        var next = own with { Values = [.. normal.Solve(rightSide).Row(0)] };
        next.Orthonormalize(Scratch.Doubles(own.Rank * own.Rank));
        return (next, explained.Trace());
    }

    /// <summary>sums[j, c] += the sum over b of x[j, b] y[c, b], for the first few j: the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProducts(ReadOnlySpan<double> x, ReadOnlySpan<double> y, int count, Span<double> sums)
    {
        var others = other.Rank;
        for (int j = 0, next = 0; j < count; j++)
        {
            var left = x.Slice(j * others, others);
            for (var start = 0; start < y.Length; start += others)
            {
                sums[next++] += Vectors.Dot(left, y[start..]);
            }
        }
    }

    /// <summary>Combines the rows of a matrix, one for each entry of a frame, by the factor that is held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dense Reduced(Dense matrix, int size)
    {
        var reduced = Dense.Zeros(size * other.Rank, matrix.Columns);
        for (var i = 0; i < size; i++)
        {
            var (first, stride) = isOfRows ? (i * other.Size, 1) : (i, size);
            matrix.CombineRows(first, stride, other, reduced.Slice(i * other.Rank, other.Rank));
        }

        return reduced;
    }
}
