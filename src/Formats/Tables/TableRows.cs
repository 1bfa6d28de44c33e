using System.Runtime.InteropServices;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Steps through a table's rows of data, past titles, repeated headers and totals.</summary>
internal sealed class TableRows(Table table, ReadContext context) : IDisposable
{
    /// <summary>The column by which a repeated header is recognised.</summary>
    private readonly int _key = Math.Max(table.Time, 0);

    private readonly string? _keyHeader = table.Header?[Math.Max(table.Time, 0)];
    private readonly Dictionary<string, string?>.AlternateLookup<ReadOnlySpan<char>> _names =
        new Dictionary<string, string?>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Dictionary<(string Tag, string Asset), string?> _sensors = [];

    public Table Table => table;

    public RowReader Row { get; } = table.Sheet.Rows();

    public CellNumbers Numbers { get; } = new(table.Sheet, context);

    /// <summary>The name of the row's asset.</summary>
    public string Asset { get; private set; } = table.Sheet.AssetName;

    /// <summary>The name of the row's sensor in a tag-and-value table; else empty.</summary>
    public string Tag { get; private set; } = "";

    public ReadOnlySpan<char> Time => table.Time < 0 ? default
        : table.TimeOfDay < 0 ? Row[table.Time]
        : $"{Row[table.Time]} {Row[table.TimeOfDay]}";

    public bool Next()
    {
        // Where each row is one step of one asset, a row of empty cells is a step too.
        var keepsEmptyRows = table is { Time: < 0, Asset: < 0 };
        while (Row.NextOrBlank())
        {
            var isEmpty = Row.Width == 0;
            if (Row.Line < table.First.Line || (isEmpty && !(keepsEmptyRows && Row.Count >= table.Width)) || IsHeader())
            {
                continue;
            }

            var asset = table.Asset < 0 ? Asset : NameOf(Row[table.Asset]);
            if (asset is null || (!isEmpty && IsRemark()))
            {
                context.Notices.Add(table.File, $"line {Row.Line} is not a row of readings, and is skipped.");
                continue;
            }

            CheckWidth();
            Asset = asset is not ""
                ? asset
                : throw table.File.Fault($"has no asset on line {Row.Line}. Name it on every row.");
            if (table.Tags is { } tags)
            {
                ReadTag(tags);
            }

            return true;
        }

        return false;
    }

    public void Dispose() => Row.Dispose();

    private bool IsHeader() =>
        _keyHeader is { Length: > 0 } && Row.Stored(_key) is null && Row[_key].SequenceEqual(_keyHeader);

    private void ReadTag(TagLayout tags)
    {
        var tag = Row[tags.Tag];
        var mark = tags.NamesMachine ? TagLayout.MarkIn(tag) : -1;
        if (tag.IsEmpty || (tags.NamesMachine && mark < 0))
        {
            throw table.File.Fault(
                $"has the tag {Words.Quote(tag)} on line {Row.Line}, which does not name " +
                $"{(tags.NamesMachine ? "a machine and a sensor as the others do" : "a sensor")}. Correct it.");
        }

        Asset = mark < 0 ? Asset : NameOf(tag[..mark]) ?? tag[..mark].ToString();
        Tag = NameOf(tag[(mark + 1)..]) ?? tag[(mark + 1)..].ToString();
        if (tags.RepeatsMachine)
        {
            ref var sensor = ref CollectionsMarshal.GetValueRefOrAddDefault(_sensors, (Tag, Asset), out _);
            Tag = sensor ??= TagSurvey.Sensor(Tag, Asset);
        }
    }

    /// <summary>Null for the label of a total.</summary>
    private string? NameOf(ReadOnlySpan<char> cell)
    {
        if (!_names.TryGetValue(cell, out var name))
        {
            name = ColumnNames.IsTotal(cell) ? null : Labels.Normalize(cell.ToString());
            _names[cell] = name;
        }

        return name;
    }

    /// <summary>True for a row without a time that is a total, a comment or a line of prose.</summary>
    private bool IsRemark()
    {
        if (table.Time < 0)
        {
            return ColumnNames.IsTotal(Row[0])
                || (Row.Width == 1 && NumberParser.Parse(Row[0], out _) == NumberKind.Text && Row.Count < table.Width);
        }

        return Row.Stored(table.Time) is null && !Time.ContainsAnyInRange('0', '9')
            && !NumberParser.IsNumber(Row[table.Time])
            && (ColumnNames.IsTotal(Row[0]) || Enumerable.Range(0, Row.Count).All(i => !NumberParser.IsNumber(Row[i])));
    }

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
