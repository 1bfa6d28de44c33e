using System.Runtime.CompilerServices;

namespace GridCV.Engine.Heads;

/// <summary>Grows trees depth first, straight into the arrays of a <see cref="Tree"/>.</summary>
internal sealed class TreeBuilder(HazardRows data, IntervalTimes times, ThresholdGrid grid, SplitFinder finder)
{
    /// <summary>Bounds the time that heavy-tailed features take, whose splits part only a few rows each.</summary>
    private const int MaxDepth = 60;

    private readonly List<ushort> _features = [];
    private readonly List<ushort> _levels = [];
    private readonly List<ushort> _leftSplits = [];
    private readonly List<ushort> _leafEnds = [];
    private readonly List<ushort> _times = [];
    private readonly List<byte> _counts = [];
    private readonly float[] _values = new float[TreeSampler.MaxSize];

    /// <summary>Grows a tree on some rows, and reorders them.</summary>
    public Tree Build(Span<int> rows)
    {
        Array.ForEach([_features, _levels, _leftSplits, _leafEnds, _times], list => list.Clear());
        _counts.Clear();
        Grow(rows, depth: 0);
        return new Tree([.. _features], [.. _levels], [.. _leftSplits], [.. _leafEnds], [.. _times], [.. _counts]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow(Span<int> rows, int depth)
    {
        // Without failures, a split could only tell censoring times apart.
        if (depth == MaxDepth || !HasFailures(rows) || finder.Find(rows) is not var (feature, level))
        {
            AddLeaf(rows);
            return;
        }

        var split = _features.Count;
        _features.Add((ushort)feature);
        _levels.Add(level);
        _leftSplits.Add(0);
        var leftRows = Partition(rows, feature, grid.Threshold(feature, level));
        Grow(rows[..leftRows], depth + 1);
        _leftSplits[split] = (ushort)(_features.Count - split - 1);
        Grow(rows[leftRows..], depth + 1);
    }

    private bool HasFailures(ReadOnlySpan<int> rows)
    {
        foreach (var row in rows)
        {
            if (times.Failed[row])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Lomuto's partition without branches, which random splits would defeat. Returns the left's size.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(Span<int> rows, int feature, float threshold)
    {
        // The scattered values are read in a loop of their own, so that the waits for them overlap.
        var features = data.Features.Floats;
        var starts = data.Starts;
        var values = _values.AsSpan(0, rows.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            values[i] = features[starts[rows[i]] + feature];
        }

        var left = 0;
        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            rows[i] = rows[left];
            rows[left] = row;
            left += values[i] <= threshold ? 1 : 0;
        }

        return left;
    }

    /// <summary>
    /// Rows that end alike in one interval become one entry at their mean time. That loses nothing, since exposure is
    /// linear within an interval.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLeaf(ReadOnlySpan<int> rows)
    {
        Span<int> counts = stackalloc int[2 * HazardRows.MaxIntervals];
        Span<float> fractions = stackalloc float[2 * HazardRows.MaxIntervals];
        counts.Clear();
        fractions.Clear();
        foreach (var row in rows)
        {
            var group = (2 * times.LastIntervals[row]) + (times.Failed[row] ? 1 : 0);
            counts[group]++;
            fractions[group] += times.Times[row] - times.LastIntervals[row];
        }

        for (var group = 0; group < counts.Length; group++)
        {
            // A count that passes one byte takes several entries.
            for (var left = counts[group]; left > 0; left -= byte.MaxValue)
            {
                _times.Add(LeafTime.Of(group / 2, failed: group % 2 == 1, fractions[group] / counts[group]).Bits);
                _counts.Add((byte)Math.Min(left, byte.MaxValue));
            }
        }

        _leafEnds.Add((ushort)_times.Count);
    }
}
