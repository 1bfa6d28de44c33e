using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Sheets;

/// <summary>
/// Reads the numbers of one sheet. An ambiguous one, such as 1,234, is decided by the sheet's other numbers, or by the
/// user.
/// </summary>
/// <param name="sheet">The sheet.</param>
/// <param name="context">The read.</param>
/// <param name="mayGroup">False for the output of cameras, which never group thousands.</param>
internal sealed class CellNumbers(Sheet sheet, ReadContext context, bool mayGroup = true)
{
    private const int EnoughEvidence = 1000;

    private bool? _pointGroups;
    private bool? _commaGroups;

    /// <summary>The cell's number, or NaN when it is empty or marked as missing.</summary>
    public double Read(RowReader row, int column) =>
        TryRead(row, column, out var value) ? value : throw NotANumber(row, column);

    public InputException NotANumber(RowReader row, int column) => sheet.File.Fault(
        $"has {Words.Quote(row[column])} on line {row.Line}, column {column + 1}, where a number belongs. Correct " +
        "it, or empty the cell if it is missing.");

    /// <summary>False when the cell holds text, other than a word that the user says is a missing value.</summary>
    public bool TryRead(RowReader row, int column, out double value)
    {
        if (row.Stored(column) is { } stored)
        {
            value = stored;
            return true;
        }

        var kind = NumberParser.Parse(row[column], out value);
        var thousands = mayGroup && kind switch
        {
            NumberKind.PointOrThousands => _pointGroups ??= IsThousandsMark(DecimalMark.Point, row, column),
            NumberKind.CommaOrThousands => _commaGroups ??= IsThousandsMark(DecimalMark.Comma, row, column),
            _ => false,
        };
        value = thousands ? Math.Round(value * 1000) : value;
        return kind != NumberKind.Text || context.MissingValues.Contains(row[column]);
    }

    /// <summary>True when this cell's mark groups thousands throughout the sheet.</summary>
    private bool IsThousandsMark(DecimalMark own, RowReader row, int column)
    {
        var (points, commas, doubtful) = CountMarks(column);
        DecimalMark? shown = points > 10 * commas ? DecimalMark.Point : commas > 10 * points ? DecimalMark.Comma : null;
        var mark = shown ?? context.Options.DecimalMark ?? (own == DecimalMark.Point && !doubtful ? own : null);
        var text = row[column].ToString();
        var small = text.Replace(',', '.');
        var large = string.Concat(text.Where(letter => letter is not ('.' or ',')));
        if (mark is null)
        {
            throw sheet.File.Fault(
                $"has {Words.Quote(text)} on line {row.Line}, which is ambiguous: {small} or {large}. " +
                $"Say which is the decimal mark, with {ReadKeys.DecimalMark} comma or {ReadKeys.DecimalMark} point.");
        }

        if (mark != own && mark != context.Options.DecimalMark)
        {
            var name = Names.Of(mark.Value);
            context.Guesses.Add(
                sheet.File, $"{Words.Quote(text)} is taken as {large}", $"other numbers have a decimal {name}");
        }

        return mark != own;
    }

    /// <summary>
    /// Counts the numbers that show their decimal mark. Without any, a point is decimal unless the column looks like
    /// 987, 1.012, 1.250: whole numbers of three digits beside points with three after them.
    /// </summary>
    private (int Point, int Comma, bool Doubtful) CountMarks(int column)
    {
        var point = 0;
        var comma = 0;
        var largestWhole = 0.0;
        using var row = sheet.Rows();
        while (point + comma < EnoughEvidence && row.Next())
        {
            for (var i = 0; i < row.Count; i++)
            {
                var value = 0.0;
                var kind = row.Stored(i) is null ? NumberParser.Parse(row[i], out value) : NumberKind.Missing;
                largestWhole = kind == NumberKind.Plain && i == column
                    ? Math.Max(largestWhole, Math.Abs(value))
                    : largestWhole;
                point += kind == NumberKind.Point ? 1 : 0;
                comma += kind == NumberKind.Comma ? 1 : 0;
            }
        }

        return (point, comma, largestWhole is >= 100 and < 1000);
    }
}
