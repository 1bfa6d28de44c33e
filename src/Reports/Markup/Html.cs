using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace GridCV.Reports.Markup;

/// <summary>
/// A piece of markup, written as an interpolated string: <c>Html cell = $"&lt;td&gt;{name}&lt;/td&gt;"</c>. The literal
/// parts are markup and every string in a hole is escaped. No string converts to <see cref="Html"/>, so a user's text
/// cannot become markup.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder _markup = new(literalLength + (8 * formattedCount));

    public static Html Empty => new(0, 0);

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> render)
    {
        var all = Empty;
        foreach (var item in items)
        {
            all.Add(render(item));
        }

        return all;
    }

    public static Html When(bool condition, Html markup) => condition ? markup : Empty;

    public void Add(Html markup) => _markup.Append(markup._markup);

    /// <summary>For the compiler, which passes the literal parts here.</summary>
    public void AppendLiteral(string markup) => _markup.Append(markup);

    public void AppendFormatted(Html markup) => Add(markup);

    public void AppendFormatted(string? text) => _markup.Append(WebUtility.HtmlEncode(text));

    public void AppendFormatted(int number) => _markup.Append(number.ToString(CultureInfo.InvariantCulture));

    /// <summary>A coordinate, to two decimals. Numbers for reading go through <see cref="ReportText"/>.</summary>
    public void AppendFormatted(double coordinate) =>
        _markup.Append(Math.Round(coordinate, 2).ToString(CultureInfo.InvariantCulture));

    public override string ToString() => _markup.ToString();
}
