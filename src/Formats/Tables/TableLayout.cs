using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Finds a table's header, below any titles, and its columns of asset and time.</summary>
internal static class TableLayout
{
    /// <summary>Null when the sheet has no rows of data.</summary>
    /// <param name="sheet">The sheet.</param>
    /// <param name="context">The read.</param>
    /// <param name="oneAsset">True for a file in a folder, which needs no column for the asset.</param>
    public static Table? Find(Sheet sheet, ReadContext context, bool oneAsset)
    {
        var sample = sheet.Sample;
        var width = sample.Where(IsData).UsualWidth();
        var header = sample.FirstOrDefault(row => row.Width >= width - 1 && NamesTime(row, context.Options));
        var data = sample.Where(row => row.Line > (header?.Line ?? 0) && IsData(row))
            .SkipWhile(row => header is null && (IsTitle(row, width) || IsNumbering(row))).ToList();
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
        return table.Width >= 2 ? WithColumns(table, data, context, oneAsset) : null;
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
    private static bool IsNumbering(SampleRow row) =>
        row.Width > 3 && row.Cells.Take(row.Width).Index().All(cell => cell.Item == Words.Number(cell.Index));

    private static bool IsUnits(SampleRow row) => row.Cells.Take(2).Any(cell => cell is "-" or ['[' or '(', ..]);

    private static bool NamesTime(SampleRow row, ReadOptions options) => !IsValue(row[0]) && !IsValue(row[1])
        && (ColumnNames.Find(row.Cells, ColumnNames.Time) >= 0
            || ColumnNames.Find(row.Cells.Take(2), ColumnNames.TimeFallback) >= 0
            || (options.TimeColumn is { } name && !NumberParser.IsNumber(name)
                && ColumnNames.Named(row.Cells, name) >= 0));

    private static Table WithColumns(Table table, List<SampleRow> data, ReadContext context, bool oneAsset)
    {
        var names = table.Header ?? [];
        var first = table.First;
        var margin = Enumerable.Range(0, table.Width - 2)
            .TakeWhile(column => table.Header?[column] is null or "" && data.TrueForAll(row => row[column] is ""))
            .Count();
        var start = Math.Max(margin, table.HasRowIndex ? 1 : 0);
        var asset = Chosen(
            table, context.Options.AssetColumn, context.Training?[MetadataKeys.AssetColumn], ReadKeys.AssetColumn);
        var time =
            Chosen(table, context.Options.TimeColumn, context.Training?[MetadataKeys.TimeColumn], ReadKeys.TimeColumn);

        // The first two columns are searched first, since that is where the asset and the time usually stand.
        var leading = names.Take(start + 2).ToList();
        time = FirstFound(
            time,
            ColumnNames.Find(leading, [.. ColumnNames.Time, .. ColumnNames.TimeFallback], asset),
            ColumnNames.Find(names, ColumnNames.Time, asset));
        var named = FirstFound(
            ColumnNames.Find(names, ColumnNames.Asset, time),
            ColumnNames.Find(leading, ColumnNames.AssetFallback, time));
        asset = FirstFound(asset, named >= 0 && HoldsNames(data, named, oneAsset) ? named : -1);
        var certain = time >= 0;
        var timeFirst = Dates.IsDate(first[start]) || (asset != start && (oneAsset || asset >= 0));
        time = FirstFound(time, timeFirst ? start : start + 1);
        asset = FirstFound(asset, oneAsset || time == start ? -1 : start);

        // A date and a time of day may stand side by side, as they do when blanks separate the cells.
        var (date, timeOfDay) = time > 0 && Dates.IsDateAndTime(first[time - 1], first[time]) ? (time - 1, time)
            : Dates.IsDateAndTime(first[time], first[time + 1]) ? (time, time + 1)
            : (time, -1);
        return table with
        {
            Asset = asset == date ? -1 : asset,
            Time = Math.Min(date, table.Width - 1),
            TimeOfDay = timeOfDay,
            IsCertain = certain || Dates.IsDate(first[date]),
        };
    }

    /// <summary>
    /// The column that the user names, else the one that was named for the model if this table has it, else -1.
    /// </summary>
    private static int Chosen(Table table, string? given, string? trained, OptionKey option) => (given, trained) switch
    {
        ({ } text, _) => table.Column(text, option),
        (_, { } position) when NumberParser.IsNumber(position) => table.Column(position, option),
        (_, { } name) => ColumnNames.Named(table.Header ?? [], name),
        _ => -1,
    };

    private static int FirstFound(params int[] columns) => columns.FirstOrDefault(column => column >= 0, -1);

    /// <summary>
    /// False for a column of readings that is named like a machine, and for the row numbers of one asset's own file.
    /// </summary>
    private static bool HoldsNames(List<SampleRow> data, int column, bool oneAsset) =>
        !data.TrueForAll(row => NumberParser.IsNumber(row[column])) || (
            data.TrueForAll(
                row => NumberParser.Parse(row[column], out var value) > NumberKind.Missing && double.IsInteger(value))
            && !(oneAsset && data.Count > 1 && data.DistinctBy(row => row[column]).Count() == data.Count));
}
