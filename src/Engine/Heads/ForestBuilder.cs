using System.Runtime.CompilerServices;

namespace GridCV.Engine.Heads;

/// <summary>Grows trees depth first, straight into the arrays of a <see cref="ForestModel"/>.</summary>
internal sealed class ForestBuilder(HazardRows data, IntervalTimes times, TreeSampler sampler, SplitFinder finder)
{
    /// <summary>Bounds the time that heavy-tailed features take, whose splits part only a few rows each.</summary>
    private const int MaxDepth = 60;

    private readonly List<int> _roots = [];
    private readonly List<ushort> _splitFeatures = [];
    private readonly List<float> _thresholds = [];
    private readonly List<int> _links = [];
    private readonly List<int> _leafStarts = [0];
    private readonly List<ushort> _times = [];
    private readonly List<float> _weights = [];

    /// <summary>Grows a tree on some rows, and reorders them.</summary>
    public void AddTree(Span<int> rows)
    {
        _roots.Add(_links.Count);
        Grow(rows, depth: 0);
    }

    public ForestModel ToModel() => new(
        data.Width, times.OverallHazards, [.. _roots], [.. _splitFeatures], [.. _thresholds], [.. _links],
        [.. _leafStarts], [.. _times], [.. _weights]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow(Span<int> rows, int depth)
    {
        // Without failures, a split could only tell censoring times apart.
        if (depth == MaxDepth || !HasFailures(rows) || finder.Find(rows) is not var (feature, threshold))
        {
            AddLeaf(rows);
            return;
        }

        var node = _links.Count;
        AddNode((ushort)feature, threshold, link: 0);
        var leftRows = Partition(rows, feature, threshold);
        Grow(rows[..leftRows], depth + 1);
        _links[node] = _links.Count;
        Grow(rows[leftRows..], depth + 1);
    }

    private void AddNode(ushort feature, float threshold, int link)
    {
        _splitFeatures.Add(feature);
        _thresholds.Add(threshold);
        _links.Add(link);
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
        var left = 0;
        for (var i = 0; i < rows.Length; i++)
        {
            var row = rows[i];
            rows[i] = rows[left];
            rows[left] = row;
            left += data.Features[(row * data.Width) + feature] <= threshold ? 1 : 0;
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
        Span<double> weights = stackalloc double[2 * HazardRows.MaxIntervals];
        Span<double> fractions = stackalloc double[2 * HazardRows.MaxIntervals];
        weights.Clear();
        fractions.Clear();
        var total = 0.0;
        foreach (var row in rows)
        {
            double weight = sampler.Weights[row];
            var group = (2 * times.LastIntervals[row]) + (times.Failed[row] ? 1 : 0);
            weights[group] += weight;
            fractions[group] += weight * (times.Times[row] - times.LastIntervals[row]);
            total += weight;
        }

        for (var group = 0; group < weights.Length; group++)
        {
            if (weights[group] > 0)
            {
                _times.Add(LeafTime.Of(group / 2, failed: group % 2 == 1, fractions[group] / weights[group]).Bits);
                _weights.Add((float)(weights[group] / total));
            }
        }

        AddNode(ForestModel.Leaf, threshold: 0, link: _leafStarts.Count - 1);
        _leafStarts.Add(_times.Count);
    }
}
