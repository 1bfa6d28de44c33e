using System.Globalization;

namespace GridCV.Reports.Markup;

/// <summary>Tables that scroll inside the page and sort by any column.</summary>
internal static class HtmlTable
{
    private const int SearchableRows = 20;

    public static Html Of<T>(string label, IReadOnlyList<T> rows, params HtmlColumn<T>?[] columns)
    {
        var present = columns.OfType<HtmlColumn<T>>().ToList();
        var head = Html.Each(present, column => $"<th scope='col'{column.Class}>{column.Title}</th>");
        var body = Html.Each(rows, row => $"<tr>{Html.Each(present, column => column.Cell(row))}</tr>\n");

        // The script reveals the search box, which is of no use without it.
        var search = Html.When(
            rows.Count > SearchableRows,
            $"<input type='search' placeholder='Filter rows' aria-label='Filter: {label}' hidden>");
        return $"""
            <div class='table'>{search}<div class='scroll' role='region' tabindex='0' aria-label='{label}'>
            <table><thead><tr>{head}</tr></thead><tbody>
            {body}</tbody></table></div></div>

            """;
    }

    public static HtmlColumn<T> Text<T>(string title, Func<T, Html> content) =>
        new(title, $"", row => $"<td>{content(row)}</td>");

    /// <summary>A column that sorts by the value itself, not by its rounded text.</summary>
    public static HtmlColumn<T> Number<T>(string title, Func<T, double?> value, Func<double, string> format) =>
        new(title, $" class='n'", row => value(row) is { } number && double.IsFinite(number)
            ? (Html)$"<td class='n' data-v='{SortKey(number)}'>{format(number)}</td>"
            : $"<td class='n'>{ReportText.Absent}</td>");

    /// <summary>A column of text, such as dates, that sorts by a number.</summary>
    public static HtmlColumn<T> Labelled<T>(string title, Func<T, double> value, Func<T, string> label) =>
        new(title, $" class='n'", row => $"<td class='n' data-v='{SortKey(value(row))}'>{label(row)}</td>");

    /// <summary>A wide column of drawings, which sorts by the value that they show.</summary>
    public static HtmlColumn<T> Picture<T>(string title, Func<T, double> value, Func<T, Html> picture) =>
        new(title, $" class='n wide'", row => $"<td data-v='{SortKey(value(row))}'>{picture(row)}</td>");

    public static HtmlColumn<T> Time<T>(string title, Func<T, double?> value) => Number(title, value, ReportText.Time);

    public static HtmlColumn<T> Exact<T>(string title, Func<T, double?> value) =>
        Number(title, value, ReportText.Exact);

    public static HtmlColumn<T> Percent<T>(string title, Func<T, double?> value) =>
        Number(title, value, fraction => ReportText.Percent(fraction));

    private static string SortKey(double number) => number.ToString("G12", CultureInfo.InvariantCulture);
}

internal sealed record HtmlColumn<T>(string Title, Html Class, Func<T, Html> Cell);
