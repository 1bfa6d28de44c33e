using System.Globalization;
using GridCV.Client;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;

namespace GridCV.Server.Pages;

/// <summary>The small blocks that the pages have besides those of the reports.</summary>
internal static class PageParts
{
    public static Html Heading(string title, Html actions) =>
        $"<div class='heading'><h1>{title}</h1><div class='actions'>{actions}</div></div>";

    /// <summary>What a page shows while it has nothing to list.</summary>
    public static Html Empty(string title, Html explanation) =>
        $"<div class='empty'><h2>{title}</h2>{explanation}</div>";

    public static Html Link(string address, string text, string style = "") =>
        $"<a class='button {style}' href='{address}'>{text}</a>";

    /// <summary>A button that sends a request, such as <c>POST /logout</c>, and then reloads the page.</summary>
    /// <param name="request">The method and the address.</param>
    /// <param name="text">The button's text.</param>
    /// <param name="style">Its classes.</param>
    /// <param name="question">Is asked first, if it is given.</param>
    /// <param name="then">Is opened afterwards instead, if it is given.</param>
    public static Html Action(string request, string text, string style = "", string question = "", string then = "") =>
        $"<button class='{style}' data-send='{request}' data-confirm='{question}' data-then='{then}'>{text}</button>";

    public static Html Badge(string text, string colour) => $"<span class='badge {colour}'>{text}</span>";

    public static Html Badge(SweepState state) => Badge(Names.Of(state), state switch
    {
        SweepState.Running => "blue",
        SweepState.Done => "green",
        SweepState.Failed => "red",
        _ => "grey",
    });

    /// <summary>In UTC. The script changes it to the reader's own time.</summary>
    public static Html When(DateTimeOffset time)
    {
        var utc = time.UtcDateTime.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
        return $"<time datetime='{time.ToString("O", CultureInfo.InvariantCulture)}'>{utc} UTC</time>";
    }

    public static Html Progress(int done, int total) => total == 0
        ? (Html)$"<progress aria-label='Starting'></progress>"
        : $"<progress aria-label='Cells done' value='{done}' max='{total}'></progress>";

    /// <summary>The command that does what the page does.</summary>
    public static Html Command(string command) => $"""
        <div class='command'><h3>The same from a terminal</h3>
        <div><pre tabindex='0' aria-label='Command line'>{command}</pre>
        <button type='button' data-copy>Copy</button></div>
        </div>
        """;

    public static Html Notices(IEnumerable<string> notices) =>
        $"<ul class='notices'>{Html.Each(notices, notice => $"<li>{notice}</li>")}</ul>";
}
