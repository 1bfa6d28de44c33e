namespace GridCV.Formats.Parsing;

/// <summary>Simple facts about a sequence of numbers.</summary>
internal static class Sequences
{
    /// <summary>The differences between successive values.</summary>
    public static double[] Gaps(double[] values) => [.. values.Zip(values.Skip(1), (before, after) => after - before)];

    /// <summary>True for 0, 1, 2... and for 1, 2, 3...</summary>
    public static bool IsIndex(IEnumerable<double> values) =>
        values.ToList() is [0 or 1, _, ..] all && all.Index().All(item => item.Item == all[0] + item.Index);
}
