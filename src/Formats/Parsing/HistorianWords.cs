namespace GridCV.Formats.Parsing;

/// <summary>The words that process historians and controllers write where a sensor gave no reading.</summary>
internal static class HistorianWords
{
    private static readonly HashSet<string> Known = new(
        ("bad badinput baddata badquality badvalue nodata nogooddata novalue noresult nosample iotimeout timeout " +
         "commfail commfailure commerror calcfailed calcoff ptcreated scanoff intfshut shutdown configure " +
         "notconnect notconnected outofserv outofservice overrange underrange overflow underflow outofrange " +
         "arcoffline unitdown equipfail sensorfail sensorfailure invalid invaliddata error err uncertain").Split(' '),
        StringComparer.OrdinalIgnoreCase);

    public static bool Contains(ReadOnlySpan<char> text) =>
        text.Length <= 24 && Known.Contains(string.Concat(text.ToArray().Where(char.IsLetterOrDigit)));
}
