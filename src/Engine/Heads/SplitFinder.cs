using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// Finds a node's split as extra trees do: one uniformly random threshold on each of some random features, and of
/// those the one that most lowers the residuals' sum of squares. Sixteen features are tried at once, one in each lane.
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

    /// <summary>A gain under this, for each unit of a node's weight, is rounding error.</summary>
    private const float MinGain = 1e-7f;

    /// <summary>The candidates. Those drawn for a node are moved to the front, by a partial shuffle.</summary>
    private readonly int[] _features = [.. candidates];

    /// <summary>The values of the features being tried, a vector for each row of the node.</summary>
    private readonly LaneBuffer _values = Scratch.Take(sampler.Size);

    /// <summary>Null when no split leaves enough rows on both sides, or none gains anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Feature, ushort Level)? Find(ReadOnlySpan<int> rows)
    {
        if (rows.Length < 2 * leafRows)
        {
            return null;
        }

        var total = Singles.Zero;
        var weight = 0f;
        foreach (var row in rows)
        {
            total += residuals[row];
            weight += sampler.Weights[row];
        }

        (int, ushort)? best = null;
        Span<ushort> levels = stackalloc ushort[Floats.Count];
        var bestGain = MinGain * weight;
        var wanted = Math.Clamp(_features.Length / 5, MinTried, MaxTried);
        var varying = 0;

        // A feature that is constant in the node is replaced, until half of those wanted vary or none is left.
        for (var drawn = 0; drawn < _features.Length && (drawn < wanted || 2 * varying < wanted);)
        {
            var missing = wanted - (drawn < wanted ? drawn : varying);
            var count = Math.Min(Floats.Count, Math.Min(_features.Length - drawn, missing));
            var features = Draw(drawn, count);
            drawn += count;

            var values = Gather(rows, features);
            var thresholds = RandomThresholds(values, features, levels, ref varying);
            var gains = Gains(rows, values, thresholds, total / weight, weight);
            for (var lane = 0; lane < count; lane++)
            {
                if (gains[lane] > bestGain)
                {
                    bestGain = gains[lane];
                    best = (features[lane], levels[lane]);
                }
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<int> Draw(int drawn, int count)
    {
        for (var i = drawn; i < drawn + count; i++)
        {
            var j = i + random.Next(_features.Length - i);
            (_features[i], _features[j]) = (_features[j], _features[i]);
        }

        return _features.AsSpan(drawn, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Floats> Gather(ReadOnlySpan<int> rows, ReadOnlySpan<int> features)
    {
        // Spare lanes repeat the last feature, which keeps branches out of the loop.
        Span<int> f = stackalloc int[Floats.Count];
        f.Fill(features[^1]);
        features.CopyTo(f);

        var all = data.Features.Floats;
        var width = data.Width;
        var starts = data.Starts;
        var values = MemoryMarshal.Cast<Lanes, Floats>(_values.Span)[..rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            ref var x = ref MemoryMarshal.GetReference(all.Slice(starts[rows[i]], width));
            values[i] = Vector512.Create(
                Unsafe.Add(ref x, f[0]), Unsafe.Add(ref x, f[1]), Unsafe.Add(ref x, f[2]), Unsafe.Add(ref x, f[3]),
                Unsafe.Add(ref x, f[4]), Unsafe.Add(ref x, f[5]), Unsafe.Add(ref x, f[6]), Unsafe.Add(ref x, f[7]),
                Unsafe.Add(ref x, f[8]), Unsafe.Add(ref x, f[9]), Unsafe.Add(ref x, f[10]), Unsafe.Add(ref x, f[11]),
                Unsafe.Add(ref x, f[12]), Unsafe.Add(ref x, f[13]), Unsafe.Add(ref x, f[14]), Unsafe.Add(ref x, f[15]));
        }

        return values;
    }

    /// <summary>A threshold within each lane's range, and its level. Counts the lanes that have a range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Floats RandomThresholds(
        ReadOnlySpan<Floats> values, ReadOnlySpan<int> features, Span<ushort> levels, ref int varying)
    {
        var lowest = values[0];
        var highest = values[0];
        foreach (var value in values)
        {
            lowest = Vector512.MinNative(lowest, value);
            highest = Vector512.MaxNative(highest, value);
        }

        Span<float> thresholds = stackalloc float[Floats.Count];
        thresholds.Clear();
        for (var lane = 0; lane < features.Length; lane++)
        {
            levels[lane] = grid.LevelOf(features[lane], double.Lerp(lowest[lane], highest[lane], random.NextDouble()));
            thresholds[lane] = grid.Threshold(features[lane], levels[lane]);
            varying += lowest[lane] < highest[lane] ? 1 : 0;
        }

        return Vector512.Create<float>(thresholds);
    }

    /// <summary>Each lane's between-sides sum of squares, over all horizons; 0 if a side has too few rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Floats Gains(
        ReadOnlySpan<int> rows, ReadOnlySpan<Floats> values, Floats thresholds, Singles mean, float weight)
    {
        // The sums of the right side, one for each horizon. They are plain locals so that they stay in registers.
        Floats s0 = default, s1 = default, s2 = default, s3 = default;
        Floats s4 = default, s5 = default, s6 = default, s7 = default;
        Floats rightRows = default, rightWeight = default;
        var weights = sampler.Weights;
        for (var i = 0; i < rows.Length; i++)
        {
            var isRight = Vector512.GreaterThan(values[i], thresholds) & Floats.One;
            ref var residual = ref Unsafe.As<Singles, float>(ref residuals[rows[i]]);
            rightRows += isRight;
            rightWeight = AddIf(isRight, weights[rows[i]], rightWeight);
            s0 = AddIf(isRight, residual, s0);
            s1 = AddIf(isRight, Unsafe.Add(ref residual, 1), s1);
            s2 = AddIf(isRight, Unsafe.Add(ref residual, 2), s2);
            s3 = AddIf(isRight, Unsafe.Add(ref residual, 3), s3);
            s4 = AddIf(isRight, Unsafe.Add(ref residual, 4), s4);
            s5 = AddIf(isRight, Unsafe.Add(ref residual, 5), s5);
            s6 = AddIf(isRight, Unsafe.Add(ref residual, 6), s6);
            s7 = AddIf(isRight, Unsafe.Add(ref residual, 7), s7);
        }

        ReadOnlySpan<Floats> sums = [s0, s1, s2, s3, s4, s5, s6, s7];
        var squares = Floats.Zero;
        for (var horizon = 0; horizon < MartingaleResiduals.Horizons; horizon++)
        {
            var excess = sums[horizon] - (rightWeight * mean[horizon]);
            squares += excess * excess;
        }

        var smallerSide = Vector512.MinNative(rightRows, Vector512.Create<float>(rows.Length) - rightRows);
        var isAllowed = Vector512.GreaterThanOrEqual(smallerSide, Vector512.Create<float>(leafRows));
        return isAllowed & (squares * weight / (rightWeight * (Vector512.Create(weight) - rightWeight)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats AddIf(Floats zeroOrOne, float value, Floats sum) =>
        Vector512.MultiplyAddEstimate(zeroOrOne, Vector512.Create(value), sum);
}
