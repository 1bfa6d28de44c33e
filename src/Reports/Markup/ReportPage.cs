using System.Security.Cryptography;
using System.Text;

namespace GridCV.Reports.Markup;

/// <summary>
/// The frame of every report: one file that carries its own style and script, and may load nothing else.
/// </summary>
internal static class ReportPage
{
    public static string Render(string kind, string headline, Html summary, params ReportSection?[] sections)
    {
        var style = Resource("report.css");
        var script = Resource("report.js");
        var present = sections.OfType<ReportSection>().ToList();
        Html page = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; base-uri 'none';
              form-action 'none'; style-src 'sha256-{HashOf(style)}'; script-src 'sha256-{HashOf(script)}'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>GridCV {kind}: {headline}</title>
            <link rel="icon" href="data:,">
            <style>{style}</style>
            </head>
            <body>
            <header>
            <p class="kind"><b>GridCV</b> {kind}</p>
            <h1>{headline}</h1>
            {summary}
            </header>
            <nav aria-label="Sections">{Html.Each(present, Link)}</nav>
            <main>
            {Html.Each(present, Section)}
            </main>
            <script>{script}</script>
            </body>
            </html>

            """;
        return page.ToString();
    }

    private static Html Link(ReportSection section) => $"<a href='#{section.Id}'>{section.Title}</a>";

    private static Html Section(ReportSection section) =>
        $"<section id='{section.Id}'><h2>{section.Title}</h2>\n{section.Body}</section>\n";

    private static Html Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        var markup = Html.Empty;

        // A browser turns CRLF into LF before it hashes the text.
        markup.AppendLiteral(reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal));
        return markup;
    }

    private static string HashOf(Html markup) =>
        Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(markup.ToString())));
}

/// <summary>A titled part of a report, linked from its top.</summary>
internal sealed record ReportSection(string Id, string Title, Html Body);
