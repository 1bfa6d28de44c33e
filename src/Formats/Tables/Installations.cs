using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>
/// Finds when the machines of a dated table were installed, so that monitoring may begin in mid-life.
/// </summary>
internal static class Installations
{
    /// <summary>The table's own column of such dates, or -1.</summary>
    public static int ColumnIn(Table table, TableScan scan) =>
        ColumnNames.FindAll(table.Header ?? [], ColumnNames.Installed)
            .FirstOrDefault(column => scan.Fields[column] is { HoldsDates: true, Varies: false, HasNumber: false }, -1);

    /// <summary>All rows of each machine, with the date from the attributes, the lives or the table itself.</summary>
    /// <param name="table">The table; for a tag-and-value table, one with a column for each tag.</param>
    /// <param name="scan">Its first pass.</param>
    /// <param name="grid">Its grid.</param>
    /// <param name="context">The read.</param>
    public static List<(RunSpan Rows, bool AgeIsKnown)> Find(
        Table table, TableScan scan, TimeGrid grid, ReadContext context)
    {
        var first = scan.Rows.Tables[0];
        var names = new AssetNames([.. scan.Machines.Select(machine => machine.Name)]);
        var dates = new Dictionary<int, (double Time, InputFile File)>();
        var isDated = scan.AreDates && scan.Rows.Column.HasDays && !context.Options.AgeFromFirstFrame;
        foreach (var source in isDated ? Sources(table, scan, context) : [])
        {
            foreach (var (machine, time) in MachineList.Installations(source, names, first.AssetHeader, context))
            {
                dates.TryAdd(machine, (time, source.File));
            }
        }

        return [.. scan.Machines.Select((machine, position) =>
        {
            if (!dates.TryGetValue(position, out var date))
            {
                return (new RunSpan(machine), !grid.FromFirstRow || context.Options.AgeFromFirstFrame);
            }

            if (date.Time > machine.Earliest + IsoDates.Day)
            {
                throw date.File.Fault(Words.Printable(
                    $"has asset {machine.Name} installed on {Dates.Format(date.Time)}, after its first reading on " +
                    $"{Dates.Format(machine.Earliest)}. Correct the date, or list renewals in " +
                    $"{ReadKeys.Replacements}."));
            }

            // A machine that was watched from its first day has its first row as frame 1, like one without a date.
            var isLate = machine.Earliest - date.Time >= grid.Step * grid.Scale;
            return (new RunSpan(machine) { Origin = isLate ? date.Time : null }, true);
        })];
    }

    private static IEnumerable<RecordTable> Sources(Table table, TableScan scan, ReadContext context)
    {
        if (context.Options.Attributes is { } path)
        {
            yield return RecordTable.Read(path, ReadKeys.Attributes, context);
        }

        if (ColumnIn(table, scan) is >= 0 and var column)
        {
            var rows = scan.Fields[column]!.ByMachine.Select(
                cell => new RecordRow(0, [cell.Key.Name, cell.Value], [null, null]));
            yield return new RecordTable(table.File, ["asset", table.NameOf(column)], [.. rows], 2);
        }
        else if (context.LivesFile is { Format: ISheetFormat } file
            && file.TranslateErrors(() => LivesSheet.WithDates(file, context)) is { } lives)
        {
            yield return lives;
        }
    }
}
