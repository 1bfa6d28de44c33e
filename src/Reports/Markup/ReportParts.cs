using GridCV.Engine;

namespace GridCV.Reports.Markup;

/// <summary>The small blocks that all reports are built from.</summary>
internal static class ReportParts
{
    /// <summary>One of the headline figures.</summary>
    public static Html Tile(string value, string meaning) =>
        $"<div class='tile'><b>{value}</b><span>{meaning}</span></div>";

    /// <summary>A picture with a title, and a caption that says how to read it.</summary>
    public static Html Figure(string title, Html picture, Html caption) =>
        $"<figure><h3>{title}</h3>{picture}<figcaption>{caption}</figcaption></figure>\n";

    /// <summary>Something that the reader should know before trusting the headline.</summary>
    public static Html Caution(Html text) => $"<p class='caution'>{text}</p>\n";

    /// <summary>
    /// An entry of a legend. The style is a colour class of the style sheet, with an optional shape class.
    /// </summary>
    public static Html Key(string style, string label) => $"<span><i class='{style}'></i>{label}</span>";

    /// <summary>
    /// A name from a user's file, shortened if long. Right-to-left text in it cannot reorder the page.
    /// </summary>
    public static Html Name(string name) => $"<bdi>{ReportText.Shorten(name, 80)}</bdi>";

    /// <summary>An option as the docs name it, with a value if one is given.</summary>
    public static Html Option(OptionKey key, string value = "") =>
        $"<code>{OptionKey.Spell($"{key} {value}".TrimEnd())}</code>";

    public static Html Flags(Warnings flags) =>
        Html.When(flags != Warnings.None, $"<span class='flag'>{ReportText.Describe(flags)}</span>");

    public static Html Facts(params (string Term, string Value)[] facts) =>
        $"<dl>{Html.Each(facts, fact => $"<div><dt>{fact.Term}</dt><dd>{fact.Value}</dd></div>")}</dl>\n";

    /// <summary>Says how many items are shown, if a size limit hid some.</summary>
    public static Html TruncationNote(int shown, int total, string which) =>
        Html.When(shown < total, $" Showing {ReportText.Count(shown)} of {ReportText.Count(total)}: {which}.");
}
