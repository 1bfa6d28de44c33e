using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Steps through a table's rows of data, past titles, repeated headers and totals.</summary>
internal sealed class TableRows(Table table, ReadContext context) : IDisposable
{
    private readonly string? _timeHeader = table.Header?[table.Time];
    private readonly Dictionary<string, string?>.AlternateLookup<ReadOnlySpan<char>> _assets =
        new Dictionary<string, string?>().GetAlternateLookup<ReadOnlySpan<char>>();

    public RowReader Row { get; } = table.Sheet.Rows();

    public CellNumbers Numbers { get; } = new(table.Sheet, context);

    /// <summary>The name of the row's asset.</summary>
    public string Asset { get; private set; } = table.File.Stem;

    public ReadOnlySpan<char> Time =>
        table.TimeOfDay < 0 ? Row[table.Time] : $"{Row[table.Time]} {Row[table.TimeOfDay]}";

    public bool Next()
    {
        while (Row.Next())
        {
            if (Row.Line < table.First.Line
                || (_timeHeader is { Length: > 0 } && Row[table.Time].SequenceEqual(_timeHeader)))
            {
                continue;
            }

            var asset = table.Asset < 0 ? Asset : NameOf(Row[table.Asset]);
            if (asset is null || IsRemark())
            {
                context.Notices.Add(table.File, $"line {Row.Line} is not a row of readings, and is skipped.");
                continue;
            }

            CheckWidth();
            Asset = asset is not ""
                ? asset
                : throw table.File.Fault($"has no asset on line {Row.Line}. Name it on every row.");
            return true;
        }

        return false;
    }

    public void Dispose() => Row.Dispose();

    /// <summary>Null for the label of a total.</summary>
    private string? NameOf(ReadOnlySpan<char> cell)
    {
        if (!_assets.TryGetValue(cell, out var name))
        {
            _assets[cell] = name = ColumnNames.IsTotal(cell) ? null : Labels.Normalize(cell.ToString());
        }

        return name;
    }

    /// <summary>True for a row without a time that is a total, a comment or a line of prose.</summary>
    private bool IsRemark() =>
        Row.Stored(table.Time) is null && !NumberParser.IsNumber(Row[table.Time]) && !Time.ContainsAnyInRange('0', '9')
        && (ColumnNames.IsTotal(Row[0]) || Enumerable.Range(0, Row.Count).All(i => !NumberParser.IsNumber(Row[i])));

    private void CheckWidth()
    {
        if (Row.Count < table.Width && table.Sheet.IsText)
        {
            throw table.File.Fault(
                $"has {Words.Count(Row.Count, "cell")} on line {Row.Line}, but the table has {table.Width} columns. " +
                "The file is cut off, or the row lacks a cell; mark a missing value with NA.");
        }

        if (Row.Count > table.Width && Row.Width > table.Width)
        {
            throw table.File.Fault(Row.DescribeExtraCells(table.Width));
        }
    }
}
