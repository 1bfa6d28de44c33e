using System.Text;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Text;

/// <summary>Works out the character between a text file's cells from its first lines.</summary>
internal static class Separators
{
    private const int SampleLines = 400;
    private const int DecidingLines = 24;
    private const int FewestLines = 12;
    private const int SampleCharacters = 1 << 16;
    private const int SampleLength = 400;

    /// <returns>The separator: a space for any run of blanks, or NUL for a single column.</returns>
    public static char Detect(LineReader lines)
    {
        var sample = new List<string>();
        var characters = 0L;
        while (sample.Count < SampleLines && (characters < SampleCharacters || sample.Count < FewestLines)
            && lines.Next())
        {
            characters += lines.Text.Length;
            if (lines.Number == 1 && lines.Text.Trim('"') is ['s' or 'S', 'e', 'p', '=', var declared])
            {
                return declared;
            }

            if (lines.Text.ContainsAnyInRange('0', '9') && lines.Text is not ['#', ' ', ..])
            {
                sample.Add(WithoutQuotes(lines.Text[..Math.Min(lines.Text.Length, SampleLength)]));
            }
        }

        // Titles and settings come first, so only the later lines are used.
        if (sample.Exists(line => !IsSetting(line)))
        {
            sample.RemoveAll(IsSetting);
        }

        sample = sample[Math.Max(sample.Count / 3, sample.Count - DecidingLines)..];
        bool Mostly(Func<string, bool> holds) => 2 * sample.Count(holds) >= Math.Max(sample.Count, 1);

        // A comma may also be a decimal mark, and a space part of a name, so they come last.
        foreach (var candidate in "\t;|^~,")
        {
            if (Mostly(line => Splits(line, candidate)))
            {
                return candidate;
            }
        }

        return Mostly(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Length > 1) ? ' '
            : Mostly(line => line.Contains(':', StringComparison.Ordinal)) ? ':'
            : sample.Any(line => line.Contains(',', StringComparison.Ordinal)) ? ',' : '\0';
    }

    private static bool IsSetting(string line) =>
        line.IndexOf('=', StringComparison.Ordinal) > 0 && char.IsLetter(line[0]);

    /// <summary>True when the candidate sets a number apart, and no other separator explains the line better.</summary>
    private static bool Splits(string line, char candidate)
    {
        if (!line.Contains(candidate, StringComparison.Ordinal))
        {
            return false;
        }

        var cells = line.Split(candidate, StringSplitOptions.TrimEntries);
        var values = cells.Count(
            cell => cell is not "" && (NumberParser.Parse(cell, out _) != NumberKind.Text || Dates.IsDate(cell)));

        // In "23,4 24,5 25,1" the commas set numbers apart only at the two ends, and in "1,<tab>2" the tab is padding.
        var broken =
            cells.Count(cell => cell is [.., ',' or ';'] || (!NumberParser.IsNumber(cell) && IsRunOfNumbers(cell)));
        return values > 2 * broken;
    }

    private static bool IsRunOfNumbers(string cell) =>
        cell.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } parts
        && Array.TrueForAll(parts[^2..], part => NumberParser.IsNumber(part))
        && (parts.Length > 3 || NumberParser.IsNumber(parts[0]));

    /// <summary>The line with each quoted cell replaced by a 1 if it is a number, and else by a letter.</summary>
    private static string WithoutQuotes(ReadOnlySpan<char> line)
    {
        var plain = new StringBuilder();
        while (line.IndexOf('"') is >= 0 and var open && line[(open + 1)..].IndexOf('"') is >= 0 and var length)
        {
            plain.Append(line[..open].TrimEnd('='))
                .Append(NumberParser.IsNumber(line.Slice(open + 1, length).Trim()) ? '1' : 'x');
            line = line[(open + length + 2)..];
        }

        return plain.Append(line).ToString();
    }
}
