using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Refuses a table in which an asset has one time twice, with the advice that fits the cause.</summary>
internal static class RepeatedRows
{
    public static void Refuse(TableScan scan)
    {
        foreach (var machine in scan.Machines)
        {
            foreach (var series in machine.Series.Where(series => series.FirstFall is not null))
            {
                if (Array.IndexOf(Sequences.Gaps(series.Sorted), 0) is >= 0 and var repeat)
                {
                    Refuse(scan.Rows, series, series.Sorted[repeat]);
                }
            }
        }
    }

    private static void Refuse(TimedRows rows, Series series, double time)
    {
        (string Place, string[] Cells)? earlier = null;
        rows.ForEach(() =>
        {
            if (rows.Series != series || rows.Time != time)
            {
                return;
            }

            var row = rows.Current.Row;
            var table = rows.Current.Table;
            var place = $"line {row.Line}{(rows.Tables.Count > 1 ? $" of {table.File.Path}" : "")}";
            string[] cells = [.. Enumerable.Range(0, table.Width).Select(column => row[column].ToString())];
            earlier = earlier is not { } first ? (place, cells) : throw table.File.Fault(Words.Printable(
                $"has a repeated row: asset {rows.Machine.Name} at time {rows.Current.Time} is on {first.Place} and " +
                $"on {place}. {Advice(rows, table, first.Cells, cells)}"));
        });
    }

    private static string Advice(TimedRows rows, Table table, string[] first, string[] second)
    {
        var differing =
            table.OtherColumns.Where(column => column < first.Length && first[column] != second[column]).ToList();
        var gaps = Sequences.Gaps([.. rows.Series.Times]);
        var falls = gaps.Count(gap => gap < 0);
        var label = differing.FindAll(column => NumberParser.Parse(second[column], out _) == NumberKind.Text);
        var columns = $"name the right columns with {ReadKeys.AssetColumn} and {ReadKeys.TimeColumn}.";
        if (label is [var column, ..] && table.Tags is null)
        {
            return $"They differ in {table.Describe(column)}. If that names a sensor, give {ReadKeys.TagColumn} and " +
                $"{ReadKeys.ValueColumn}; otherwise {columns}";
        }

        if (rows.Column.AreDates != true && falls > 0 && 5 * falls < gaps.Length && !gaps.Contains(0))
        {
            return "The asset's time starts again. If it was repaired, name each run between repairs as an asset of " +
                $"its own, or give dates and a log with {ReadKeys.Failures}. If a meter was reset, give " +
                $"{ReadKeys.HourMeter}.";
        }

        if (differing.Count == 0)
        {
            return "The two rows are the same. Remove the duplicate.";
        }

        return rows.Column.AreDates == true
            ? $"Their readings differ. If the clocks went back, give {ReadKeys.TimeZone}; otherwise correct a "
                + $"time, or {columns}"
            : $"Their readings differ. If the time is an hour meter that stood still, give {ReadKeys.HourMeter}; " +
              $"otherwise correct a time, or {columns}";
    }
}
