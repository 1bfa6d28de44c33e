using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// Finds a node's split as extra trees do: one uniformly random threshold on each of some random features, and of
/// those the one that most lowers the residuals' sum of squares. Eight features are tried at once, one in each lane.
/// It is held in scratch memory.
/// </summary>
/// <param name="data">The training rows.</param>
/// <param name="candidates">The features to draw from.</param>
/// <param name="residuals">From <see cref="MartingaleResiduals"/>.</param>
/// <param name="sampler">Gives the rows' weights.</param>
/// <param name="grid">The thresholds to draw from.</param>
/// <param name="leafRows">The fewest rows that a side may have.</param>
/// <param name="random">Draws the features and the thresholds.</param>
internal sealed class SplitFinder(
    HazardRows data,
    IEnumerable<int> candidates,
    Singles[] residuals,
    TreeSampler sampler,
    ThresholdGrid grid,
    int leafRows,
    SeededRandom random)
{
    /// <summary>A node tries a fifth of the features, within these limits.</summary>
    private const int MinTried = 4;
    private const int MaxTried = 48;

    /// <summary>
    /// A large node is split by evenly spaced rows: at least so many, and so many for each row that a leaf needs. The
    /// thresholds are random in any case.
    /// </summary>
    private const int EnoughRows = 256, EnoughLeaves = 16;

    /// <summary>A gain under this, for each unit of a node's weight, is rounding error.</summary>
    private const float MinGain = 1e-7f;

    /// <summary>The candidates. Those drawn for a node are moved to the front, by a partial shuffle.</summary>
    private readonly int[] _features = [.. candidates];

    /// <summary>The values of the features being tried, a vector for each row of the node.</summary>
    private readonly LaneBuffer _values = Scratch.Take((sampler.Size + 1) / 2);

    /// <summary>The node's rows, one after another, since each draw of features passes over them again.</summary>
    private readonly NodeRow[] _rows = new NodeRow[sampler.Size];

    /// <summary>Null when no split leaves enough rows on both sides, or none gains anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Feature, ushort Level)? Find(ReadOnlySpan<int> node)
    {
        if (node.Length < 2 * leafRows)
        {
            return null;
        }

        var stride = Math.Max(1, node.Length / Math.Max(EnoughRows, EnoughLeaves * leafRows));
        return (stride > 1 ? BestOn(node, stride) : null) ?? BestOn(node, stride: 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Feature, ushort Level)? BestOn(ReadOnlySpan<int> node, int stride)
    {
        var first = random.Next(stride);
        var rows = _rows.AsSpan(0, node.Length / stride);
        var total = Singles.Zero;
        var weight = 0f;
        for (var i = 0; i < rows.Length; i++)
        {
            var row = node[first + (i * stride)];
            rows[i] = new NodeRow(residuals[row], sampler.Weights[row], data.Starts[row]);
            total += rows[i].Residuals;
            weight += rows[i].Weight;
        }

        (int, ushort)? best = null;
        var bestGain = MinGain * weight;
        var wanted = Math.Clamp(_features.Length / 5, MinTried, MaxTried);
        var varying = 0;

        // A feature that is constant in the node is replaced, until half of those wanted vary or none is left.
        for (var drawn = 0; drawn < _features.Length && (drawn < wanted || 2 * varying < wanted);)
        {
            var missing = wanted - (drawn < wanted ? drawn : varying);
            var count = Math.Min(Singles.Count, Math.Min(_features.Length - drawn, missing));
            var features = Draw(drawn, count);
            drawn += count;

            var values = MemoryMarshal.Cast<Lanes, Singles>(_values.Span)[..rows.Length];
            var (lowest, highest) = Gather(rows, features, values);
            var inUse = (1u << count) - 1;
            varying += BitOperations.PopCount(Vector256.LessThan(lowest, highest).ExtractMostSignificantBits() & inUse);
            var (levels, thresholds) = grid.AtOrBelow(features, lowest + ((highest - lowest) * random.NextSingles()));
            var gains = Gains(rows, values, thresholds, total / weight, weight);
            var better = Vector256.GreaterThan(gains, Vector256.Create(bestGain)).ExtractMostSignificantBits() & inUse;
            for (; better != 0; better &= better - 1)
            {
                var lane = BitOperations.TrailingZeroCount(better);
                if (gains[lane] > bestGain)
                {
                    bestGain = gains[lane];
                    best = (features[lane], (ushort)levels[lane]);
                }
            }
        }

        return best;
    }

    /// <summary>The next features. Spare lanes repeat the last, which keeps branches out of the loops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<int> Draw(int drawn, int count)
    {
        var features = _features;
        var picks = Vector256.ConvertToInt32Native(random.NextSingles()
            * (Vector256.Create<float>(features.Length - drawn) - Singles.Indices));
        var chosen = Vector256<int>.Zero;
        for (var lane = 0; lane < count; lane++)
        {
            var i = drawn + lane;
            var j = i + picks[lane];
            (features[i], features[j]) = (features[j], features[i]);
            var isLater = Vector256.GreaterThanOrEqual(Vector256<int>.Indices, Vector256.Create(lane));
            chosen = Vector256.ConditionalSelect(isLater, Vector256.Create(features[i]), chosen);
        }

        return chosen;
    }

    /// <summary>Writes each row's values of some features, and returns their range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Singles Lowest, Singles Highest) Gather(
        ReadOnlySpan<NodeRow> rows, Vector256<int> features, Span<Singles> values)
    {
        nint a = features[0], b = features[1], c = features[2], d = features[3];
        nint e = features[4], f = features[5], g = features[6], h = features[7];
        ref var all = ref MemoryMarshal.GetReference(data.Features.Floats);
        var lowest = Vector256.Create(float.PositiveInfinity);
        var highest = -lowest;
        for (var i = 0; i < rows.Length; i++)
        {
            ref var x = ref Unsafe.Add(ref all, rows[i].Start);
            var value = Vector256.Create(
                Unsafe.Add(ref x, a), Unsafe.Add(ref x, b), Unsafe.Add(ref x, c), Unsafe.Add(ref x, d),
                Unsafe.Add(ref x, e), Unsafe.Add(ref x, f), Unsafe.Add(ref x, g), Unsafe.Add(ref x, h));
            values[i] = value;
            lowest = Vector256.MinNative(lowest, value);
            highest = Vector256.MaxNative(highest, value);
        }

        return (lowest, highest);
    }

    /// <summary>Each lane's between-sides sum of squares, over all horizons; 0 if a side has too few rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Singles Gains(
        Span<NodeRow> rows, ReadOnlySpan<Singles> values, Singles thresholds, Singles mean, float weight)
    {
        // The sums of the right side, one for each horizon. They are plain locals so that they stay in registers.
        Singles s0 = default, s1 = default, s2 = default, s3 = default;
        Singles s4 = default, s5 = default, s6 = default, s7 = default;
        Singles rightRows = default, rightWeight = default;
        for (var i = 0; i < rows.Length; i++)
        {
            var isRight = Vector256.GreaterThan(values[i], thresholds) & Singles.One;
            ref var residual = ref Unsafe.As<NodeRow, float>(ref rows[i]);
            rightRows += isRight;
            rightWeight = AddIf(isRight, rows[i].Weight, rightWeight);
            s0 = AddIf(isRight, residual, s0);
            s1 = AddIf(isRight, Unsafe.Add(ref residual, 1), s1);
            s2 = AddIf(isRight, Unsafe.Add(ref residual, 2), s2);
            s3 = AddIf(isRight, Unsafe.Add(ref residual, 3), s3);
            s4 = AddIf(isRight, Unsafe.Add(ref residual, 4), s4);
            s5 = AddIf(isRight, Unsafe.Add(ref residual, 5), s5);
            s6 = AddIf(isRight, Unsafe.Add(ref residual, 6), s6);
            s7 = AddIf(isRight, Unsafe.Add(ref residual, 7), s7);
        }

        var squares = Excess(s0, rightWeight, mean[0]) + Excess(s1, rightWeight, mean[1])
            + Excess(s2, rightWeight, mean[2]) + Excess(s3, rightWeight, mean[3])
            + Excess(s4, rightWeight, mean[4]) + Excess(s5, rightWeight, mean[5])
            + Excess(s6, rightWeight, mean[6]) + Excess(s7, rightWeight, mean[7]);
        var smallerSide = Vector256.MinNative(rightRows, Vector256.Create<float>(rows.Length) - rightRows);
        var isAllowed = Vector256.GreaterThanOrEqual(smallerSide, Vector256.Create<float>(leafRows));
        return isAllowed & (squares * weight / (rightWeight * (Vector256.Create(weight) - rightWeight)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Singles AddIf(Singles zeroOrOne, float value, Singles sum) =>
        Vector256.MultiplyAddEstimate(zeroOrOne, Vector256.Create(value), sum);

    /// <summary>The square of how far a side's sum lies from what the node's mean would give it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Singles Excess(Singles sum, Singles weight, float mean)
    {
        var excess = sum - (weight * mean);
        return excess * excess;
    }

    /// <summary>A row's residuals, which come first in memory, its weight, and where its features start.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = sizeof(float))]
    private readonly record struct NodeRow(Singles Residuals, float Weight, int Start);
}
