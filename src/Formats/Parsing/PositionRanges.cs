using System.Globalization;

namespace GridCV.Formats.Parsing;

/// <summary>A list of positions from 1, as users write it: <c>1-10,15</c>.</summary>
internal sealed class PositionRanges(IReadOnlyList<(int First, int Last)> parts)
{
    public IReadOnlyList<(int First, int Last)> Parts => parts;

    public int Last => parts.Max(part => part.Last);

    public static PositionRanges? TryParse(string text)
    {
        var parts = new List<(int, int)>();
        foreach (var item in text.Split(','))
        {
            var ends = item.Split(['-', ':', '–'], StringSplitOptions.TrimEntries);
            if (ends.Length > 2 || !TryPosition(ends[0], out var first) || !TryPosition(ends[^1], out var last)
                || last < first)
            {
                return null;
            }

            parts.Add((first, last));
        }

        return new PositionRanges(parts);
    }

    /// <summary>The positions, from 0, in the order written.</summary>
    public IEnumerable<int> Positions() =>
        parts.SelectMany(part => Enumerable.Range(part.First - 1, part.Last - part.First + 1));

    private static bool TryPosition(string text, out int position) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out position) && position >= 1;
}
