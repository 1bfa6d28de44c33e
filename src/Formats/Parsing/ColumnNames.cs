using System.Text.RegularExpressions;

namespace GridCV.Formats.Parsing;

/// <summary>
/// The usual names of the columns that have a meaning, each list from the most specific name to the least.
/// </summary>
internal static partial class ColumnNames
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
        .. Combine("seconds minutes hour hours day days week month zeit datum weeks months year years hourmeter"),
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

    /// <summary>Names that say "failed" only if the column holds nothing but 1 and 0, or yes and no.</summary>
    public static readonly string[] FailedFallback =
    [
        .. Combine("failure failed fail event", "flag indicator ind status observed occurred"),
        .. Combine("e delta died death broken uncensored"),
    ];

    /// <summary>Names of a status that do not say which way its codes run.</summary>
    public static readonly string[] Status = Combine("state outcome result flag endstate endstatus censortype", "code");

    public static readonly string[] Installed = Combine(
        "installed install installation commissioned commissioning inservice start started startup",
        "on at date time since");

    /// <summary>Names of a column of dates of failure.</summary>
    public static readonly string[] FailedOn =
        [.. Combine("failed failure fail breakdown", "on at date time timestamp"), "dateoffailure", "datefailed"];

    /// <summary>Names of a column of the dates at which a life ended or was last seen, by failure or not.</summary>
    public static readonly string[] EndedOn =
        Combine("end ended removed removal replaced retired lastseen stop stopped censored event", "on at date time");

    /// <summary>Names of a column that only numbers the rows.</summary>
    public static readonly string[] RowKey = Combine("id no nr sno srno slno index idx row key record", "id no number");

    public static readonly string[] Tag =
        Combine("tag sensor signal channel variable parameter metric measurement point item name", "name id");

    public static readonly string[] Value = Combine("value val reading measurement result numericvalue");

    public static readonly string[] Censored =
        Combine(
            "censored iscensored rightcensored censor censoring cens suspended suspension running stillrunning alive");

    public static readonly string[] Group = Combine("group groups", Numbered);

    /// <summary>What is left of the headers of a camera's matrix without their numbers.</summary>
    public static readonly string[] Pixel = ["", "c", "x", "y", "v", "p", "px", "col", "column", "pixel", "unnamed"];

    private static readonly string[] Totals =
        [.. Combine("total totals sum subtotal mean average avg median"), "grand total"];

    /// <summary>True for the label of a row that a spreadsheet has at the bottom.</summary>
    public static bool IsTotal(ReadOnlySpan<char> label) =>
        Totals.Contains(label.TrimEnd(":.").ToString().ToLowerInvariant());

    /// <summary>True for the header of a time that counts or measures something, and so is no date.</summary>
    public static bool Counts(string header) => Counter().IsMatch(header);

    /// <summary>The positions of all headers that have one of the names, in the order of the names.</summary>
    public static IEnumerable<int> FindAll(IEnumerable<string> header, string[] names) => header
        .Select((text, column) => (Rank: Array.IndexOf(names, Key(text)), Column: column))
        .Where(match => match.Rank >= 0).Order().Select(match => match.Column);

    /// <summary>The position of the header that has the earliest of the names, or -1.</summary>
    public static int Find(IEnumerable<string> header, string[] names, int taken = -1)
    {
        var keys = header.Select((text, column) => column == taken ? "" : Key(text)).ToList();
        return names.FirstOrDefault(keys.ToHashSet().Contains) is { } name ? keys.IndexOf(name) : -1;
    }

    /// <summary>The position of the one header with this name, or -1 if there is none or more than one.</summary>
    public static int Named(IEnumerable<string> header, string name) => Matches(header, name) is [var only] ? only : -1;

    /// <summary>
    /// The headers that match a name best: exactly; else in any letter case; else whatever their punctuation.
    /// </summary>
    public static int[] Matches(IEnumerable<string> header, string name)
    {
        Func<string, string>[] forms = [text => text, text => Labels.Normalize(text).ToLowerInvariant(), Loose];
        return forms.Select(form => (Form: form, Wanted: form(name))).Where(way => way.Wanted is not "")
            .Select(way =>
                header.Index().Where(cell => way.Form(cell.Item) == way.Wanted).Select(cell => cell.Index).ToArray())
            .FirstOrDefault(matches => matches.Length > 0, []);
    }

    public static bool Is(string text, string[] names) => names.Contains(Key(text));

    /// <summary>A header without its case, punctuation and unit: "Life (h)" is "life".</summary>
    private static string Key(string text) =>
        Letters(text.IndexOfAny(['(', '[']) is > 0 and var unit ? text[..unit] : text);

    private static string Letters(string text) =>
        string.Concat(Labels.Normalize(text).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>A name without its punctuation, except where that has a meaning: "vib 1.1" and "axial-".</summary>
    private static string Loose(string text) =>
        Letters(BetweenDigits().Replace(text, "x")) + (text is [.., ('+' or '-') and var sign] ? $"{sign}" : "");

    [GeneratedRegex(
        @"cycle|frame|step|count|index|age|hour|run|elapsed|meter|mile|km|rev|start|shot|stund|[\W_]ms\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex Counter();

    [GeneratedRegex(@"(?<=[0-9])[\W_]+(?=[0-9])")]
    private static partial Regex BetweenDigits();

    /// <summary>Each stem alone, and with each of the suffixes.</summary>
    private static string[] Combine(string stems, string suffixes = "") =>
        [
            .. stems.Split(' ')
                .SelectMany(stem => suffixes.Split(' ').Prepend("").Distinct().Select(suffix => stem + suffix)),
        ];
}
