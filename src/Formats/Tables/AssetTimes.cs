using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>The first pass over tables: which assets there are, and the time of each of their rows.</summary>
internal sealed class AssetTimes
{
    private readonly Dictionary<string, AssetRows> _byName = [];
    private readonly TimeCells _cells = new();

    public AssetTimes(IReadOnlyList<Table> tables, ReadContext context)
    {
        NumericColumns = tables.Select(table => table.File.TranslateErrors(() => Scan(table, context))).ToList()[0];
        Assets = _byName.Count > 0
            ? [.. _byName.Values.OrderBy(asset => asset.Name, NaturalOrder.Instance)]
            : throw tables[0].File.Fault("has no rows of readings.");
        var monthFirst = _cells.ResolveDateOrder(context) == DateOrder.MonthFirst;
        foreach (var asset in Assets)
        {
            asset.Times = monthFirst ? asset.MonthFirst : asset.Times;
            asset.Sorted = [.. asset.Times];
            Array.Sort(asset.Sorted);
            if (Array.IndexOf(Sequences.Gaps(asset.Sorted), 0) is >= 0 and var repeat)
            {
                RefuseRepeat(tables, asset, asset.Sorted[repeat], context);
            }
        }

        if (Assets.GroupBy(asset => Labels.Key(asset.Name), asset => asset.Name)
            .FirstOrDefault(names => names.Count() > 1) is { } alike)
        {
            context.Notices.Add(
                $"{Words.Some(alike)} are taken as different assets. If they are one, spell its name one way.");
        }
    }

    /// <summary>The assets in natural order, so that the order of the rows makes no difference.</summary>
    public IReadOnlyList<AssetRows> Assets { get; }

    /// <summary>True when the times are dates or times of day, in seconds.</summary>
    public bool AreDates => _cells.AreDates == true;

    /// <summary>For each column of the first table, whether it holds a number somewhere.</summary>
    public bool[] NumericColumns { get; }

    private static void RefuseRepeat(IReadOnlyList<Table> tables, AssetRows asset, double time, ReadContext context)
    {
        var index = 0;
        var earlier = (string?)null;
        foreach (var table in tables)
        {
            using var rows = new TableRows(table, context);
            while (rows.Next())
            {
                if (rows.Asset == asset.Name && asset.Times[index++] == time)
                {
                    var place = $"line {rows.Row.Line}{(tables.Count > 1 ? $" of {table.File.Path}" : "")}";
                    earlier = earlier is null ? place : throw table.File.Fault(Words.Printable(
                        $"has a repeated row: asset {asset.Name} at time {rows.Time} is on {earlier} and on {place}. " +
                        $"Remove the duplicate, or name the right columns with {ReadKeys.AssetColumn} and " +
                        $"{ReadKeys.TimeColumn}."));
                }
            }
        }
    }

    private bool[] Scan(Table table, ReadContext context)
    {
        var numeric = new bool[table.Width];
        var undecided = Enumerable.Range(0, table.Width).Except([table.Asset, table.Time]).ToList();
        using var rows = new TableRows(table, context);
        Predicate<int> isNumeric = column =>
            numeric[column] = NumberParser.IsNumber(rows.Row[column]) || YesNo.OfWord(rows.Row[column]) is not null;
        while (rows.Next())
        {
            if (!_byName.TryGetValue(rows.Asset, out var asset))
            {
                _byName[rows.Asset] = asset = new AssetRows(rows.Asset);
            }

            var (time, monthFirst) = _cells.Read(table, rows);
            asset.Times.Add(time);
            if (AreDates)
            {
                asset.MonthFirst.Add(monthFirst);
            }

            undecided.RemoveAll(isNumeric);
        }

        return numeric;
    }
}
