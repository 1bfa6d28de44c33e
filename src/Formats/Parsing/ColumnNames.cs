namespace GridCV.Formats.Parsing;

/// <summary>
/// The usual names of the columns that have a meaning, each list from the most specific name to the least.
/// </summary>
internal static class ColumnNames
{
    private const string Numbered = "id name number no nr num";
    private const string Machines =
        "equipment device bearing battery cell component specimen serial motor pump turbine";
    private const string Units = "s h sec seconds min minutes hours days cycle cycles incycles";

    public static readonly string[] Asset =
        [
            .. Combine("asset unit engine machine", Numbered),
            "id",
            .. Combine(Machines, Numbered).Except(Combine(Machines)),
        ];

    /// <summary>Names that a sensor may have as well, so they count only in a table's first columns.</summary>
    public static readonly string[] AssetFallback =
        Combine($"{Machines} esn sn name file filename item system subject tag");

    public static readonly string[] Time =
        Combine("time cycle cycles timestamp datetime date frame timestep", $"{Units} number no index id utc");

    public static readonly string[] TimeFallback =
    [
        .. Combine("t ts age step operatinghours runtime elapsed elapsedtime"),
        .. Combine("seconds minutes hour hours day days week month zeit datum"),
    ];

    public static readonly string[] Life =
    [
        .. Combine("life lives lifetime ttf timetofailure failuretime cyclelife lifespan duration survivaltime", Units),
        .. Combine(
            "timetoevent eol endoflife cyclestofailure hourstofailure daystofailure failurecycle "
            + "failureage ageatfailure"),
    ];

    /// <summary>What a life may also be called in a file that has no better column.</summary>
    public static readonly string[] LifeFallback =
        [.. Combine("time age", Units), .. Combine("cycles cycle hours days t y")];

    public static readonly string[] Remaining =
        Combine("rul remaining remaininglife remainingusefullife timeleft", $"time {Units}");

    public static readonly string[] Failed = Combine(
        "failed event failure isfailed hasfailed fail eventobserved observed status dead");

    public static readonly string[] Censored =
        Combine(
            "censored iscensored rightcensored censor censoring cens suspended suspension running stillrunning alive");

    public static readonly string[] Group = Combine("group groups", Numbered);

    private static readonly string[] Totals =
        [.. Combine("total totals sum subtotal mean average avg median"), "grand total"];

    /// <summary>True for the label of a row that a spreadsheet has at the bottom.</summary>
    public static bool IsTotal(ReadOnlySpan<char> label) =>
        Totals.Contains(label.TrimEnd(":.").ToString().ToLowerInvariant());

    /// <summary>The position of the header that has the earliest of the names, or -1.</summary>
    public static int Find(IEnumerable<string> header, string[] names, int taken = -1)
    {
        var keys = header.Select((text, column) => column == taken ? "" : Key(text)).ToList();
        return names.FirstOrDefault(keys.ToHashSet().Contains) is { } name ? keys.IndexOf(name) : -1;
    }

    /// <summary>
    /// The position of the header with this name: exactly if there is one, else whatever its case and punctuation.
    /// </summary>
    public static int Named(IEnumerable<string> header, string name)
    {
        var all = header.ToList();
        var letters = Letters(name);
        return all.IndexOf(name) is >= 0 and var exact
            ? exact
            : all.FindIndex(text => letters is not "" && Letters(text) == letters);
    }

    public static bool Is(string text, string[] names) => names.Contains(Key(text));

    /// <summary>A header without its case, punctuation and unit: "Life (h)" is "life".</summary>
    private static string Key(string text) =>
        Letters(text.IndexOfAny(['(', '[']) is > 0 and var unit ? text[..unit] : text);

    private static string Letters(string text) =>
        string.Concat(Labels.Normalize(text).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Each stem alone, and with each of the suffixes.</summary>
    private static string[] Combine(string stems, string suffixes = "") =>
        [
            .. stems.Split(' ')
                .SelectMany(stem => suffixes.Split(' ').Prepend("").Distinct().Select(suffix => stem + suffix)),
        ];
}
