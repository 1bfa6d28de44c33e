using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Matrices;

/// <summary>
/// Strips what is not a reading from the edges of a matrix: its size, an index row, an index column, empty margins.
/// </summary>
internal static class MatrixEdges
{
    /// <summary>Trims from every frame the edges found on the first, and returns the size that is left.</summary>
    public static FrameSize Trim(List<NumberRows> frames, Sheet sheet, ReadContext context)
    {
        var first = frames[0];
        IEnumerable<double> Row(int row, int from) => first.Row(row)[from..first.Width].ToArray();
        IEnumerable<double> Column(int column, int from) =>
            Enumerable.Range(from, first.Rows - from).Select(row => first.Row(row)[column]);

        // A spreadsheet pads a first line with the width and height out to the width of the rest.
        var top = first.Width > 2 && first.Row(0) is [var a, var b, .. var rest] && rest.ToArray().All(double.IsNaN)
            && IsSize(a, b, first.Rows - 1, first.Width) ? 1 : 0;

        // In a text file, a first column without numbers is a margin only if it holds labels. Else it is missing
        // values.
        var left = 0;
        while (left < first.Width - 1 && Column(left, top).All(double.IsNaN)
            && (!sheet.IsText || (left == 0 && HasNames(sheet, first))))
        {
            left++;
        }

        var indexRow = first.Rows > top + 1 && Sequences.IsIndex(Row(top, left + 1));
        var indexColumn = first.Width > left + 1 && first.Rows > top + 1 && Sequences.IsIndex(Column(left, top + 1));
        var corner = first.Row(top)[left];
        if (indexRow && indexColumn
            && (double.IsNaN(corner) || (corner == 0 && LooksLikeReadings(first.Width - left, Row(top + 1, left + 1)))))
        {
            top++;
            left++;
            context.Guesses.Add(sheet.File, "the first row and column are left out", "they only number the others");
        }
        else if (first.Rows > top + 1 && Sequences.IsIndex(Row(top, left))
            && LooksLikeReadings(first.Width - left, Row(top + 1, left)))
        {
            top++;
            context.Guesses.Add(sheet.File, "the first row is left out", "it only numbers the columns");
        }
        else if (first.Width > left + 1 && Sequences.IsIndex(Column(left, top))
            && (HasIndexAbove(sheet, first) || LooksLikeReadings(first.Rows - top, Column(left + 1, top))))
        {
            left++;
            context.Guesses.Add(sheet.File, "the first column is left out", "it only numbers the rows");
        }

        while (first.Width > left + 1 && IsClock([.. Column(left, top)], Column(first.Width - 1, top)))
        {
            left++;
            context.Guesses.Add(
                sheet.File,
                "a leading column is left out",
                "it holds dates as numbers and not readings",
                ReadKeys.Layout);
        }

        // One empty cell at the end of every row is a trailing separator. More are missing values, as under --axes
        // rows,frames.
        var columns = (sheet.IsText && first.Cells > first.Width + 1 ? first.Cells : first.Width) - left;
        frames.ForEach(frame => frame.Keep(top, left, columns));
        return new FrameSize(first.Rows, columns);
    }

    /// <summary>True when the line beside a possible index has fractions, or values far above the index.</summary>
    private static bool LooksLikeReadings(int length, IEnumerable<double> next) =>
        length >= 3 && next.Where(double.IsFinite).ToList() is var values
        && (values.Any(value => !double.IsInteger(value))
            || (length >= 8 && values.All(value => value > 2 * length + 2)));

    /// <summary>
    /// True for rising numbers in the range of a spreadsheet's dates, MATLAB's or Unix time, far above the readings.
    /// </summary>
    private static bool IsClock(double[] column, IEnumerable<double> readings) =>
        column is [(> 30_000 and < 60_000) or (> 720_000 and < 760_000) or > 1e9, _, _, ..]
        && Array.TrueForAll(Sequences.Gaps(column), gap => gap > 0)
        && !readings.Any(value => 20 * Math.Abs(value) > column[0]);

    private static bool HasNames(Sheet sheet, NumberRows rows) =>
        sheet.Sample.Any(
            row =>
                row.Line >= rows.FirstLine && row.Line <= rows.FirstLine + 1
                && NumberParser.Parse(row[0], out _) == NumberKind.Text);

    /// <summary>
    /// True when the line above is an index row with fewer cells, having no corner, or a header whose corner is empty.
    /// </summary>
    private static bool HasIndexAbove(Sheet sheet, NumberRows rows) =>
        sheet.RowsAbove(rows.FirstLine) is [.., var above] && above.Width >= Math.Max(2, rows.Width - 1)
        && (above[0] is "" || (above.Width == rows.Width - 1 && above[0] is "0" or "1"));

    private static bool IsSize(double a, double b, int rows, int columns) =>
        (a == columns && b == rows) || (a == rows && b == columns);

    /// <summary>Compares with the size in the header, which is the only sign of a file cut off between lines.</summary>
    public static void CheckStatedSize(List<SampleRow> above, FrameSize size)
    {
        var lines = above.ConvertAll(
            row =>
                string.Join(' ', row.Cells).Split([' ', ',', ';', '=', '\t'], StringSplitOptions.RemoveEmptyEntries));
        int? Whole(string text) => int.TryParse(text, out var number) ? number : null;
        int? Setting(string key) =>
            lines.Where(words => words is [var name, _] && ColumnNames.Is(name, [key, $"image{key}"]))
                .Select(words => Whole(words[1])).FirstOrDefault();

        var (width, height) = lines is [[var first, var second]]
            ? (Whole(first), Whole(second))
            : (Setting("width"), Setting("height"));
        if (width == size.Columns && height > size.Rows)
        {
            throw new InvalidDataException($"its header states {height} rows, but it holds {size.Rows}");
        }
    }
}
