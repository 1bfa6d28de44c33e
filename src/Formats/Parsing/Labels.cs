using System.Text;

namespace GridCV.Formats.Parsing;

/// <summary>Normalises the names of assets and groups, so that invisible differences do not count.</summary>
internal static class Labels
{
    /// <summary>Each combining accent, then pairs of a letter and that letter with the accent.</summary>
    private static readonly string[] Accents =
    [
        "\u0300aàeèiìoòuù", "\u0301aáeéiíoóuúyýcćnńsśzź", "\u0302aâeêiîoôuû", "\u0303aãnñoõ",
        "\u0306gğий", "\u0308aäeëiïoöuüyÿеё", "\u030Aaåuů", "\u030Ccčeěnňrřsšzž", "\u0327cçsş",
    ];

    /// <summary>
    /// Joins accents to their letters, which macOS stores apart, narrows full-width letters, and writes 7.0 or 7.0e+00
    /// as 7. The runtime's own normalisation needs ICU, which the program runs without.
    /// </summary>
    public static string Normalize(string name)
    {
        if (NumberParser.Parse(name, out var number) == NumberKind.Point && double.IsInteger(number)
            && Math.Abs(number) < 1e15)
        {
            return number.ToString("F0", null);
        }

        if (Ascii.IsValid(name))
        {
            return name;
        }

        var normalized = new StringBuilder();
        foreach (var letter in Narrow(name))
        {
            if (normalized.Length > 0 && Joined(normalized[^1], letter) is { } joined)
            {
                normalized[^1] = joined;
            }
            else
            {
                normalized.Append(letter);
            }
        }

        return normalized.ToString();
    }

    /// <summary>
    /// The text with the full-width letters of East Asian keyboards, and no-break spaces, as plain ones.
    /// </summary>
    public static string Narrow(ReadOnlySpan<char> text) => string.Concat(text.ToArray().Select(letter => letter switch
    {
        >= '！' and <= '～' => (char)(letter - '！' + '!'),
        '\u00A0' => ' ',
        _ => letter,
    }));

    /// <summary>
    /// What two spellings of one name have in common: no letter case, single spaces, and no zeros before a number.
    /// </summary>
    public static string Key(string name) =>
        name.Length <= 15 && NumberParser.Parse(name, out var number) is NumberKind.Plain or NumberKind.Comma
            && double.IsInteger(number)
            ? number.ToString("F0", null)
            : string.Join(' ', Normalize(name).ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .TrimEnd('.');

    /// <summary>What the names of one series, such as frame01 and Frame02, have in common.</summary>
    public static string WithoutDigits(string name) =>
        string.Concat(name.Where(letter => !char.IsAsciiDigit(letter))).ToLowerInvariant();

    private static char? Joined(char letter, char accent)
    {
        var pairs = Array.Find(Accents, row => row[0] == accent) ?? "";
        var at = pairs.IndexOf(char.ToLowerInvariant(letter), StringComparison.Ordinal);
        return at % 2 != 1 ? null : char.IsUpper(letter) ? char.ToUpperInvariant(pairs[at + 1]) : pairs[at + 1];
    }
}
