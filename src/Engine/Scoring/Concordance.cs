namespace GridCV.Engine.Scoring;

/// <summary>
/// Harrell's C: of the pairs in which it is known which failed sooner, the share that the forecasts put in that order.
/// Equal forecasts count as half.
/// </summary>
internal static class Concordance
{
    /// <summary>Counts the pairs in O(n log n), with a Fenwick tree. Null when no pair can be compared.</summary>
    public static double? Of(IReadOnlyList<(Observation Outcome, double Forecast)> rows)
    {
        double[] levels = [.. rows.Select(row => row.Forecast).Distinct().Order()];
        var tree = new int[levels.Length + 1];
        var longer = 0;
        var pairs = 0.0;
        var concordant = 0.0;

        // From the longest time down. An asset that was censored at a time outlived those that failed at that time.
        var ties = rows.GroupBy(row => row.Outcome, row => Array.BinarySearch(levels, row.Forecast) + 1)
            .OrderByDescending(tie => tie.Key.Time).ThenBy(tie => tie.Key.Failed);
        foreach (var tie in ties)
        {
            foreach (var rank in tie.Where(_ => tie.Key.Failed))
            {
                pairs += longer;
                concordant += longer - (0.5 * (CountUpTo(tree, rank) + (double)CountUpTo(tree, rank - 1)));
            }

            foreach (var rank in tie)
            {
                Insert(tree, rank);
                longer++;
            }
        }

        return pairs > 0 ? concordant / pairs : null;
    }

    private static void Insert(int[] tree, int rank)
    {
        for (var node = rank; node < tree.Length; node += node & -node)
        {
            tree[node]++;
        }
    }

    private static int CountUpTo(int[] tree, int rank)
    {
        var count = 0;
        for (var node = rank; node > 0; node -= node & -node)
        {
            count += tree[node];
        }

        return count;
    }
}
