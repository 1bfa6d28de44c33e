namespace GridCV.Cli.Output;

/// <summary>Lays text out for a terminal.</summary>
internal static class TextLayout
{
    /// <summary>Lines up rows of cells in columns.</summary>
    public static string Table(IReadOnlyList<string[]> rows)
    {
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        return string.Join('\n', rows.Select(Line));

        string Line(string[] row) => string.Join("  ", row.Select((cell, i) => cell.PadRight(widths[i]))).TrimEnd();
    }

    /// <summary>The word, quoted if a shell would otherwise split or expand it.</summary>
    public static string ShellQuote(string word) =>
        word.All(c => char.IsLetterOrDigit(c) || "-_./:,".Contains(c)) ? word : $"'{word.Replace("'", @"'\''")}'";
}
