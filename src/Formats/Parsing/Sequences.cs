namespace GridCV.Formats.Parsing;

/// <summary>Simple facts about a sequence of numbers.</summary>
internal static class Sequences
{
    /// <summary>The differences between successive values.</summary>
    public static double[] Gaps(double[] values)
    {
        var gaps = new double[Math.Max(values.Length - 1, 0)];
        for (var i = 0; i < gaps.Length; i++)
        {
            gaps[i] = values[i + 1] - values[i];
        }

        return gaps;
    }

    /// <summary>The values in ascending order. For numbers, this is much faster than LINQ's stable sort.</summary>
    public static double[] Sorted(IEnumerable<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>True for 0, 1, 2... and for 1, 2, 3...</summary>
    public static bool IsIndex(IEnumerable<double> values) =>
        values.ToList() is [0 or 1, _, ..] all && all.Index().All(item => item.Item == all[0] + item.Index);
}
