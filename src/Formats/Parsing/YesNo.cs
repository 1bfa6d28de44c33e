namespace GridCV.Formats.Parsing;

/// <summary>Truth values as people write them.</summary>
internal static class YesNo
{
    public static bool? OfWord(ReadOnlySpan<char> text) =>
        text.Length > 6 ? null : text.ToString().ToLowerInvariant() switch
        {
            "yes" or "true" or "on" or "ja" or "wahr" or "oui" or "vrai" => true,
            "no" or "false" or "off" or "nein" or "falsch" or "non" or "faux" => false,
            _ => null,
        };
}
