using GridCV.Reports.Markup;
using GridCV.Server.Http;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Pages;

/// <summary>A page in the frame that all of them share. It uses the reports' style sheet, and its own on top.</summary>
/// <param name="Title">Its title in the browser.</param>
/// <param name="Section">The address of the menu's entry that it belongs to, or null.</param>
/// <param name="Body">Its content.</param>
internal sealed record WebPage(string Title, string? Section, Html Body)
{
    /// <summary>The fleet once a forecast is recorded, and until then the sweeps.</summary>
    public const string Home = "/";

    public const string Fleet = "/fleet";
    public const string Sweeps = "/sweeps";
    public const string NewSweep = "/new";
    public const string Forecast = "/forecast";
    public const string Models = "/models";

    private static readonly (string Address, string Name, Access Access)[] Menu =
    [
        (Fleet, "Fleet", Access.Read),
        (Sweeps, "Sweeps", Access.Read),
        (NewSweep, "New sweep", Access.Write),
        (Forecast, "Forecast", Access.Read),
        (Models, "Models", Access.Read),
    ];

    /// <summary>
    /// Set on a page that changes by itself. Its script fetches it again every second, replaces the elements that are
    /// marked <c>data-live</c>, and reloads all of it when this text changes.
    /// </summary>
    public string? LiveState { get; init; }

    /// <summary>A fault of the server itself, which is shown above the content.</summary>
    public string? Warning { get; init; }

    public Task SendAsync(HttpContext http) => http.SendHtmlAsync(Render(http.Granted()));

    private Html Render(Access granted) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Title} · GridCV</title>
        <link rel="icon" href="/assets/icon.svg">
        <link rel="stylesheet" href="/assets/report.css">
        <link rel="stylesheet" href="/assets/app.css">
        <script type="module" src="/assets/app.js"></script>
        </head>
        <body>
        <a class="skip" href="#content">Skip to the content</a>
        <div class="bar" role="banner"><a class="brand" href="/"><img src="/assets/icon.svg" alt="">GridCV</a>
        {Html.When(granted != Access.Public, Navigation(granted))}</div>
        <noscript><p class="caution">These pages need JavaScript to send files and to stay up to date.</p></noscript>
        <p id="alert" class="error" role="alert" hidden></p>
        <main id="content" data-state="{LiveState}">
        {Html.When(Warning is not null, $"<p class='caution'>{Warning}</p>")}{Body}
        </main>
        </body>
        </html>

        """;

    private Html Navigation(Access granted)
    {
        var links = Html.Each(Menu.Where(entry => entry.Access <= granted), entry => $"""
            <a href='{entry.Address}'{Html.When(entry.Address == Section, $" aria-current='page'")}>{entry.Name}</a>
            """);
        return $"""
            <nav aria-label='Pages'>{links}</nav>
            <span class='session'>{Html.When(granted == Access.Read, $"<span class='badge'>read only</span>")}
            <button class='plain' data-send='POST /logout' data-then='/'>Sign out</button></span>
            """;
    }
}
