using System.Buffers;
using System.Globalization;
using System.Text;

namespace GridCV.Formats.Output;

/// <summary>
/// Writes CSV whose bytes depend on the values alone: UTF-8, line feeds, and the shortest digits that round-trip.
/// </summary>
internal sealed class CsvWriter(Stream destination) : IDisposable
{
    // Semicolons and tabs are quoted too, because spreadsheets in many countries split at them.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter _writer = new(destination, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
    private bool _rowBegun;

    public void Header(params IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            Text(name);
        }

        EndRow();
    }

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    public CsvWriter Text(string? text)
    {
        text = string.Concat((text ?? "").Select(c => char.IsControl(c) && c is not ('\t' or '\r' or '\n') ? '?' : c));
        text = LooksLikeFormula(text) ? $"'{text}" : text;
        return Field(text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text);
    }

    /// <summary>Null is an empty field.</summary>
    public CsvWriter Numbers(params IEnumerable<double?> values)
    {
        foreach (var value in values)
        {
            Field(value?.ToString(CultureInfo.InvariantCulture));
        }

        return this;
    }

    public void EndRow()
    {
        _writer.Write('\n');
        _rowBegun = false;
    }

    public void Dispose() => _writer.Dispose();

    // A signed whole number is harmless, and must still match the name in the user's own tables.
    private static bool LooksLikeFormula(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..]
        && !long.TryParse(text, CultureInfo.InvariantCulture, out _);

    private CsvWriter Field(string? field)
    {
        _writer.Write(_rowBegun ? "," : "");
        _writer.Write(field);
        _rowBegun = true;
        return this;
    }
}
