using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Records;

/// <summary>Opens the sheet that holds the lives.</summary>
internal static class LivesSheet
{
    public static Sheet Open(InputFile file, ReadContext context, char? separator = null)
    {
        var request = new SheetRequest(context.Options.LivesVariable, ReadKeys.LivesVariable)
        {
            NameMayBeColumn = true,
            IsWanted = HasHeader,
            Separator = separator,
        };
        return Sheet.Open(file, request, context);
    }

    /// <summary>The lives as records if the rows under their header have dates; else null.</summary>
    public static RecordTable? WithDates(InputFile file, ReadContext context)
    {
        var sheet = Open(file, context);
        var usual = sheet.Sample.UsualWidth();
        var rows = sheet.Sample.SkipWhile(row => row.Width < Math.Max(2, usual)).ToList();
        var hasDates =
            rows.Skip(1).Any(row => row.Cells.Index().Any(cell => RecordTable.IsDate(cell.Item, rows[0][cell.Index])));
        return hasDates && RecordTable.Read(sheet, context) is { Header: not null } table ? table : null;
    }

    private static bool HasHeader(Sheet sheet) => sheet.Sample.Any(
        row =>
            ColumnNames.Find(row.Cells, [.. ColumnNames.Life, .. ColumnNames.Remaining, .. ColumnNames.Installed])
            >= 0);
}
