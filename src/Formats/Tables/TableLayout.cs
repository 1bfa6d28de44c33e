using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Finds a table's header, below any titles, and its first row of data.</summary>
internal static class TableLayout
{
    /// <summary>Null when the sheet has no rows of data.</summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="context">The read.</param>
    /// <param name="oneAsset">True for a file in a folder, which needs no column for the asset.</param>
    public static Table? Find(Sheet sheet, ReadContext context, bool oneAsset) =>
        Locate(sheet, context.Options) is ({ Width: >= 2 } table, var data)
            ? WithRoles(table, data, context, oneAsset)
            : null;

    public static Table WithRoles(Table table, List<SampleRow> data, ReadContext context, bool oneAsset) =>
        RolesByValues.Check(new ColumnRoles(table, data, context, oneAsset).Assign(), data, context);

    /// <summary>The table without roles, and its first rows of data. Null when it has none.</summary>
    public static (Table Table, List<SampleRow> Data)? Locate(Sheet sheet, ReadOptions options) =>
        sheet.HasSchema ? BySchema(sheet) : Search(sheet, options);

    private static (Table, List<SampleRow>)? BySchema(Sheet sheet)
    {
        var data = sheet.Sample.Skip(1).Where(IsData).ToList();
        if (sheet.Sample is not [{ Line: 1 } header, ..] || data is [])
        {
            return null;
        }

        var names = IsNumbering(header, fewest: 1) ? null : header.Cells;
        return (new Table(sheet, names, data[0] with { Line = 2 }, header.Cells.Length), data);
    }

    private static (Table, List<SampleRow>)? Search(Sheet sheet, ReadOptions options)
    {
        var sample = sheet.Sample;
        var width = sample.Where(IsData).UsualWidth();
        var header = sample.FirstOrDefault(row => row.Width >= width - 1 && NamesTime(row, options));
        var data = sample.Where(row => row.Line > (header?.Line ?? 0) && IsData(row))
            .SkipWhile(row => header is null && (IsTitle(row, width) || IsNumbering(row, fewest: 4))).ToList();
        if (data.Count == 0)
        {
            return null;
        }

        // A header of unknown names must be as wide as the data, or it is a title. A row of units may stand below it.
        header ??= sample.TakeWhile(row => row != data[0]).Where(row => !IsData(row) && !IsUnits(row))
            .LastOrDefault(row => row.Width == width && row.Cells.Count(cell => cell is not "") >= width - 1);
        var names = header?.Cells[..header.Width];
        if (names?.Length == width - 1 && sheet.Separator is ' ' or '\t' && data[0][0] is "1"
            && data[0].Cells.Length == width)
        {
            // R leaves out the header of its row names.
            names = ["", .. names];
        }

        var table = new Table(
            sheet, names, data[0], names?.Length ?? (sheet.IsText ? TextWidth(data) : data.Max(row => row.Width)));
        return (table, data);
    }

    /// <summary>The usual number of cells, less a last one that is always empty: a trailing separator.</summary>
    private static int TextWidth(List<SampleRow> data) => Math.Min(
        data.Max(row => row.Width), data.CountBy(row => row.Cells.Length).MaxBy(size => size.Value).Key);

    private static bool IsValue(string cell) => NumberParser.IsNumber(cell) || Dates.IsDate(cell);

    private static bool IsData(SampleRow row) => row.Cells.Any(IsValue);

    private static bool IsTitle(SampleRow row, int width) => !NumberParser.IsNumber(row[0]) && (row.Width < width
        ? row.Cells.Length < width || row[0].EndsWith(':') || (row.Width == 2 && !NumberParser.IsNumber(row[1]))
        : row.Width > width && 3 * row.Cells.Count(IsValue) < row.Width);

    /// <summary>pandas numbers the columns of a table that has no header.</summary>
    private static bool IsNumbering(SampleRow row, int fewest) =>
        row.Width >= fewest && row.Cells.Take(row.Width).Index().All(cell => cell.Item == Words.Number(cell.Index));

    private static bool IsUnits(SampleRow row) => row.Cells.Take(2).Any(cell => cell is "-" or ['[' or '(', ..]);

    private static bool NamesTime(SampleRow row, ReadOptions options) => !IsValue(row[0]) && !IsValue(row[1])
        && (ColumnNames.Find(row.Cells, ColumnNames.Time) >= 0
            || ColumnNames.Find(row.Cells.Take(2), ColumnNames.TimeFallback) >= 0
            || (options.TimeColumn is { } name && !NumberParser.IsNumber(name)
                && ColumnNames.Named(row.Cells, name) >= 0));
}
