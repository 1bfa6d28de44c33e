using System.Globalization;
using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Records;

/// <summary>One row of a <see cref="RecordTable"/>.</summary>
/// <param name="Line">Its line in the file.</param>
/// <param name="Cells">The text of each column.</param>
/// <param name="Numbers">The number of each column: NaN where it is missing, and null where it is text.</param>
internal sealed record RecordRow(long Line, string[] Cells, double?[] Numbers)
{
    public bool IsMissing(int column) => Numbers[column] is double.NaN;
}

/// <summary>A small table about machines, such as a log or a list of attributes. It is held in memory.</summary>
internal sealed partial record RecordTable(
    InputFile File, IReadOnlyList<string>? Header, IReadOnlyList<RecordRow> Rows, int Width)
{
    /// <summary>Reads the file that an option names.</summary>
    public static RecordTable Read(string path, OptionKey option, ReadContext context)
    {
        var file = context.Open(path);
        return file.Format is ISheetFormat
            ? file.TranslateErrors(() => Read(Open(file, context), context))
            : throw file.Fault(
                $"is {file.Format.Name.Split(". ")[0]}, but {option} needs a table, such as a CSV file.");
    }

    public static RecordTable Read(Sheet sheet, ReadContext context)
    {
        // Titles above the table are narrower than its usual row.
        var usual = Math.Max(2, sheet.Sample.UsualWidth());
        var first = sheet.Sample.FirstOrDefault(row => row.Width >= usual)
            ?? throw sheet.File.Fault("has no rows with two or more columns. Save it as CSV, with a header.");
        var header = first.HasNumber || first.Cells.Any(cell => Dates.IsDate(cell)) ? null : first.Cells[..first.Width];
        var width = header?.Length ?? sheet.Sample.Max(row => row.Width);
        var numbers = new CellNumbers(sheet, context);
        var rows = new List<RecordRow>();
        using var row = sheet.Rows();
        while (row.Next())
        {
            string[] cells = [.. Enumerable.Range(0, width).Select(column => row[column].ToString())];
            if (row.Line < first.Line || (header is not null && cells.SequenceEqual(header)))
            {
                continue;
            }

            if (row.Width > width || rows.Count == Limits.Items)
            {
                throw sheet.File.Fault(row.Width > width
                    ? row.DescribeExtraCells(width)
                    : $"has more than {Limits.Items:N0} rows, which is the limit.");
            }

            // MySQL and SAP write a date of zeros for none.
            double?[] values = [.. cells.Select((cell, column) =>
                cell is "0000-00-00" or "0000-00-00 00:00:00" or "00.00.0000" ? double.NaN
                : numbers.TryRead(row, column, out var value) ? value
                : (double?)null)];
            rows.Add(new RecordRow(row.Line, cells, values));
        }

        return new RecordTable(sheet.File, header, rows, width);
    }

    /// <summary>
    /// A separator is detected by the numbers that it sets apart, but these tables may hold only text.
    /// </summary>
    private static Sheet Open(InputFile file, ReadContext context)
    {
        var request = new SheetRequest(null, null);
        var sheet = Sheet.Open(file, request, context);
        return !sheet.IsText || (sheet.Separator is not (' ' or ':' or '\0') && sheet.Sample.Any(row => row.HasNumber))
            ? sheet
            : "\t;|,".Select(separator => Sheet.Open(file, request with { Separator = separator }, context))
                .FirstOrDefault(other => other.Sample.UsualWidth() >= 2, sheet);
    }

    /// <summary>
    /// True for a date, which under a header that says so may have lost its format and become a number.
    /// </summary>
    public static bool IsDate(string cell, string header) =>
        NumberParser.Parse(cell, out var number) <= NumberKind.Missing
            ? Dates.IsDate(cell)
            : DateHeader().IsMatch(header) && NumberDates.OfSerialOrStamp(number).IsValid;

    public string Describe(int column) =>
        Header is null ? $"column {column + 1}" : $"the column {Words.Quote(Header[column])}";

    /// <summary>The column with this header, or at this position from 1. It is -1 if there is none.</summary>
    public int Find(string name) => ColumnNames.Named(Header ?? [], name) is >= 0 and var named ? named
        : int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var position) && position <= Width
            ? position - 1
            : -1;

    /// <summary>The first column of a list that the table has.</summary>
    public int Column(string list, OptionKey option) =>
        list.Split(',', StringSplitOptions.TrimEntries).Prepend(list).Select(Find)
            .FirstOrDefault(found => found >= 0, -1) is >= 0 and var column
            ? column
            : throw File.Fault(
                $"has no column {Words.Quote(list)}, which {option} asks for. It has " +
                (Header is null ? $"{Width} columns and no header." : $"{Words.Some(Header, 12)}."));

    /// <summary>True when most of the column's cells that are not empty are dates.</summary>
    public bool HoldsDates(int column)
    {
        var filled = Rows.Where(row => !row.IsMissing(column)).Take(100).ToList();
        return 2 * filled.Count(row => IsDate(row.Cells[column], Header?[column] ?? "")) > filled.Count;
    }

    /// <summary>The first column of dates that has one of the names, or -1.</summary>
    public int DateColumn(string[] names) => ColumnNames.FindAll(Header ?? [], names).FirstOrDefault(HoldsDates, -1);

    /// <summary>The column that names the machines. Its header is tried first, and then its values.</summary>
    /// <param name="machines">The machines of the data.</param>
    /// <param name="dataHeader">The header of the data's own column of machines.</param>
    /// <param name="context">The read.</param>
    public int MachineColumn(AssetNames machines, string? dataHeader, ReadContext context)
    {
        int Known(int column) => Rows.Count(row => machines.Find(row.Cells[column]) >= 0);

        var named =
            MachineColumns.Candidates(Header ?? [], dataHeader, column => Rows.Select(row => row.Cells[column]));
        var column = named.FirstOrDefault(column => Known(column) > 0, named.FirstOrDefault(-1));
        if (column >= 0)
        {
            context.Guesses.AddRoutine(File, $"the machine is taken from {Describe(column)}", "its header says so");
            return column;
        }

        column = Enumerable.Range(0, Width).MaxBy(Known);
        context.Guesses.Add(
            File, $"the machine is taken from {Describe(column)}", "it names the most machines of the data");
        return column;
    }

    [GeneratedRegex("^installed$|^commissioned$|^date|date$|^failed.?on$", RegexOptions.IgnoreCase)]
    private static partial Regex DateHeader();
}
