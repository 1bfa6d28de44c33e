using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Records;

/// <summary>A table with a row per machine, of numbers, categories and the date of installation.</summary>
internal static class MachineList
{
    /// <summary>Gives each asset the attributes of its machine.</summary>
    public static Fleet Attach(Fleet fleet, RecordTable table, ReadContext context)
    {
        var header = table.Header ?? throw table.File.Fault("has no header. Name its columns, as in asset,model,load.");
        var machines = AssetNames.Of(fleet);
        var key = table.MachineColumn(machines, fleet.AssetColumn, context);
        var rows = RowsByMachine(table, key, machines);
        var columns = AttributeColumns(table, key, fleet, context);
        var lacking = new List<string>();
        var assets = new List<Asset>();
        foreach (var (i, asset) in fleet.Assets.Index())
        {
            var machine = asset.Part is null ? fleet.Runs?[i].Machine ?? asset.Name : asset.Group!;
            if (rows.GetValueOrDefault(machines.Find(machine)) is not { } row)
            {
                lacking.Add(machine);
                assets.Add(asset);
                continue;
            }

            var attributes = new Dictionary<string, AttributeValue>(asset.Attributes);
            foreach (var (column, isNumeric) in columns.Where(column => !IsBlank(row, column.Position, context)))
            {
                attributes[header[column]] = isNumeric
                    ? AttributeValue.Of(row.Numbers[column]!.Value)
                    : AttributeValue.Of(Labels.Key(row.Cells[column]));
            }

            assets.Add(asset with { Attributes = attributes });
        }

        if (rows.Count == 0)
        {
            throw table.File.Fault(
                $"names none of the data's machines, which are {Words.Some(machines.All)}. Spell the names the "
                + "same way in both.");
        }

        if (lacking.Count > 0)
        {
            List<string> names = [.. lacking.Distinct()];
            context.Notices.Add(
                table.File,
                $"it has no row for {Words.Count(names.Count, "machine")}, whose attributes are unknown: "
                    + $"{Words.Some(names)}.");
        }

        return fleet with { Assets = assets };
    }

    /// <summary>The date of installation of each machine that has one, by the machine's position.</summary>
    public static Dictionary<int, double> Installations(
        RecordTable table, AssetNames machines, string? dataHeader, ReadContext context)
    {
        var column = table.DateColumn(ColumnNames.Installed);
        var installed = new Dictionary<int, double>();
        if (column < 0)
        {
            return installed;
        }

        var key = table.MachineColumn(machines, dataHeader, context);
        int[] columns = [column, table.DateColumn(ColumnNames.FailedOn), table.DateColumn(ColumnNames.EndedOn)];
        foreach (var (row, date) in table.Rows.Zip(RecordDates.Read(table, columns, context)[0]))
        {
            if (date is { Time: var time } && machines.Find(row.Cells[key]) is >= 0 and var position)
            {
                installed[position] = time;
            }
        }

        context.Guesses.Add(
            table.File,
            $"ages count from {table.Describe(column)}",
            "its header names a date of installation",
            ReadKeys.AgeFromFirstFrame);
        return installed;
    }

    private static bool IsBlank(RecordRow row, int column, ReadContext context) => row.Numbers[column] is { } number
        ? !double.IsFinite(number) || context.MissingValues.Contains(number)
        : context.MissingValues.Contains(row.Cells[column]);

    private static Dictionary<int, RecordRow> RowsByMachine(RecordTable table, int key, AssetNames machines)
    {
        var rows = new Dictionary<int, RecordRow>();
        foreach (var row in table.Rows)
        {
            if (machines.Find(row.Cells[key]) is >= 0 and var position && !rows.TryAdd(position, row))
            {
                throw table.File.Fault(
                    $"has machine {Words.Printable(row.Cells[key])} twice, on line {rows[position].Line} and line " +
                    $"{row.Line}. Keep one row for each machine.");
            }
        }

        return rows;
    }

    private static List<(int Position, bool IsNumeric)> AttributeColumns(
        RecordTable table, int key, Fleet fleet, ReadContext context)
    {
        var columns = new List<(int, bool)>();
        var installed = fleet.Calendar is null ? -1 : table.DateColumn(ColumnNames.Installed);
        foreach (var column in Enumerable.Range(0, table.Width).Except([key, installed]))
        {
            var name = table.Header![column];
            var filled = table.Rows.Where(row => !IsBlank(row, column, context)).ToList();
            var word = filled.Find(row => row.Numbers[column] is null);
            if (name is "" || ColumnNames.Is(name, ColumnNames.RowKey) || table.HoldsDates(column))
            {
                context.Notices.Add(
                    table.File,
                    $"column {column + 1}, {Words.Quote(name)}, is left out. Row numbers are no attributes, and the " +
                    "only date that is read is one named installed, for data that has dates.");
                continue;
            }

            if (table.Header.Count(other => other == name) > 1)
            {
                throw table.File.Fault($"has two columns named {Words.Quote(name)}. Give each its own name.");
            }

            if (word is not null && filled.Exists(row => row.Numbers[column] is not null))
            {
                context.Guesses.Add(
                    table.File,
                    $"{table.Describe(column)} is taken as categories, not numbers",
                    $"it has {Words.Quote(word.Cells[column])} on line {word.Line}",
                    ReadKeys.MissingValues);
            }

            columns.Add((column, word is null));
        }

        return columns;
    }
}
