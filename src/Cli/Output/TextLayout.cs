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

    /// <summary>The word, quoted if this system's shell would otherwise split or expand it.</summary>
    public static string ShellQuote(string word) => OperatingSystem.IsWindows() ? WindowsQuote(word) : PosixQuote(word);

    public static string PosixQuote(string word) => IsPlain(word, "-_./:,") ? word : $"'{word.Replace("'", @"'\''")}'";

    /// <summary>
    /// Double quotes suit both cmd.exe and PowerShell. Backslashes at the end are doubled, since one would escape the
    /// closing quote.
    /// </summary>
    public static string WindowsQuote(string word) => IsPlain(word, @"-_./:,\")
        ? word
        : $"\"{word.Replace("\"", "\"\"")}{word[word.TrimEnd('\\').Length..]}\"";

    private static bool IsPlain(string word, string punctuation) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || punctuation.Contains(c));
}
