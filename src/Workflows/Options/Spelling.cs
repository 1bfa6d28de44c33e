namespace GridCV.Workflows.Options;

/// <summary>Finds the name that a user probably meant.</summary>
internal static class Spelling
{
    private const int MaxEdits = 2;
    private const int MinPrefixLength = 5;

    /// <summary>A question that offers the name nearest to the word, after a space; empty when none is near.</summary>
    public static string Suggest(string word, IEnumerable<string> names)
    {
        var nearest = names.Where(IsNear).MinBy(name => EditDistance(word, name));
        return nearest is null ? "" : $" Did you mean {nearest}?";

        bool IsNear(string name) => EditDistance(word, name) <= MaxEdits
            || (word.Length >= MinPrefixLength && name.StartsWith(word, StringComparison.Ordinal));
    }

    /// <summary>The Levenshtein distance, by the Wagner-Fischer algorithm with one row.</summary>
    private static int EditDistance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0];
            row[0]++;
            for (var j = 1; j < row.Length; j++)
            {
                var replacing = diagonal + (letter == to[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(Math.Min(row[j], row[j - 1]) + 1, replacing);
            }
        }

        return row[^1];
    }
}
