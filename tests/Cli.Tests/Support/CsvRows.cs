using System.Globalization;
using Microsoft.VisualBasic.FileIO;

namespace GridCV.Cli.Tests;

/// <summary>CSV as read by the runtime's own parser, which shares nothing with the writer under test.</summary>
internal sealed class CsvRows
{
    public CsvRows(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","], TrimWhiteSpace = false };
        Header = parser.ReadFields()!;
        while (parser.ReadFields() is { } row)
        {
            Assert.Equal(Header.Length, row.Length);
            Rows.Add(row);
        }
    }

    public string[] Header { get; }

    public List<string[]> Rows { get; } = [];

    public string[] Text(string column) => [.. Rows.Select(row => row[Array.IndexOf(Header, column)])];

    public double[] Numbers(string column) =>
        [.. Text(column).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
}
