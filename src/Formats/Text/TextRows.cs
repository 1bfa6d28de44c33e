using System.Runtime.CompilerServices;
using GridCV.Formats.Files;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Text;

/// <summary>
/// Splits lines into cells. Unlike a strict CSV parser it takes ragged rows, stray quotes and runs of blanks.
/// </summary>
internal sealed class TextRows(LineReader lines, char separator) : RowReader
{
    private const int MaxLinesInACell = 100;

    private (int Start, int Length, string? Unquoted)[] _cells = new (int, int, string?)[64];

    public override ReadOnlySpan<char> this[int column] => column >= Count ? default
        : _cells[column].Unquoted is { } unquoted ? unquoted.AsSpan()
        : lines.Text.Slice(_cells[column].Start, _cells[column].Length);

    public override bool IsEmpty(int column) =>
        column >= Count || (_cells[column].Unquoted?.Length ?? _cells[column].Length) == 0;

    public override bool NextOrBlank()
    {
        while (lines.Next())
        {
            // "#7,120" and "# asset,life" are rows. "# exported on Monday" is a comment.
            var text = lines.Text;
            if (text is ['#' or '%', ..] && (text.Length == 1 || !text[1..].Contains(separator))
                && !NumberParser.IsMissing(text))
            {
                continue;
            }

            Line = lines.Number;
            Split(text is ['#', ' ', ..] ? 2 : 0);
            if (text is not ['#', ' ', ..]
                || Enumerable.Range(0, Count).All(column => !NumberParser.IsNumber(this[column])))
            {
                return true;
            }
        }

        return false;
    }

    public override void Dispose() => lines.Dispose();

    /// <summary>
    /// White space, and the invisible marks that editors and old systems leave: a byte-order mark, a zero width,
    /// Ctrl-Z.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBlank(char letter) =>
        letter is <= ' ' or > '~' && (char.IsWhiteSpace(letter) || letter is '\uFEFF' or '\u200B' or '\u001A');

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(int at)
    {
        Count = 0;
        var text = lines.Text;
        while (true)
        {
            while (at < text.Length && IsBlank(text[at]) && (separator == ' ' || text[at] != separator))
            {
                at++;
            }

            if (separator == ' ' && at == text.Length)
            {
                return;
            }

            // Excel writes ="007" to keep a cell as text.
            var quote = text[at..] switch { ['"', ..] => at, ['=', '"', ..] => at + 1, _ => -1 };
            var quoted = quote < 0 ? null : ReadQuoted(quote, ref at);
            text = quote < 0 ? text : lines.Text;
            var end = at;
            while (end < text.Length && text[end] != separator && !(separator == ' ' && text[end] == '\t'))
            {
                end++;
            }

            var last = end;
            while (last > at && IsBlank(text[last - 1]))
            {
                last--;
            }

            if (Count == _cells.Length)
            {
                Array.Resize(ref _cells, Count * 2);
            }

            _cells[Count++] = quoted is null && text[at..last] is ['\'', .., '\'']
                ? (at + 1, last - at - 2, null)
                : (at, last - at, quoted is null ? null : string.Concat(quoted, text[at..last]).Trim());
            if (end == text.Length)
            {
                return;
            }

            at = end + 1;
        }
    }

    /// <summary>The text between this quote and its partner, which may be on a later line.</summary>
    private string ReadQuoted(int quote, ref int after)
    {
        for (var at = quote + 1; ;)
        {
            var found = lines.Text[at..].IndexOf('"');
            if (found < 0)
            {
                at = lines.Text.Length;
                if (lines.Number - Line >= MaxLinesInACell || !lines.Extend())
                {
                    throw new UnsupportedFileException(
                        $"a quote that opens on line {Line} is never closed", "Close it, or remove it");
                }
            }
            else if (lines.Text[(at + found)..] is ['"', '"', ..])
            {
                at += found + 2;
            }
            else
            {
                after = at + found + 1;
                return lines.Text[(quote + 1)..(after - 1)].ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
            }
        }
    }
}
