using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>
/// Checks the roles that columns were given only for their positions. Where the values do not suit them, it looks for
/// the one pair of columns that has the values of assets and times.
/// </summary>
internal static class RolesByValues
{
    private const int FewestRows = 8;

    public static Table Check(Table table, List<SampleRow> data, ReadContext context)
    {
        var values = new ColumnEvidence(data);
        if (table is not { Header: { } header, Asset: >= 0, Time: >= 0, Meter: < 0 } || data.Count < FewestRows
            || !table.HasWordsInHeader)
        {
            return table;
        }

        bool IsFixed(int column, string? given, string key, string[] names) =>
            (given ?? context.Training?[key]) is not null || ColumnNames.Is(header[column], names);

        var options = context.Options;
        string[] usual = [.. ColumnNames.Asset, .. ColumnNames.AssetFallback];
        var isAssetFixed = IsFixed(table.Asset, options.AssetColumn, MetadataKeys.AssetColumn, usual);
        var isTimeFixed = table.IsCertain || IsFixed(table.Time, options.TimeColumn, MetadataKeys.TimeColumn, []);
        var repeats = 2 * values.Distinct(table.Asset) <= data.Count;
        var isReading = !isAssetFixed && !repeats && values.HoldsFractions(table.Asset);
        var suitsAsset = isAssetFixed || repeats || values.HoldsText(table.Asset);
        var suitsTime = isTimeFixed || values.IsEvenlySpaced(table.Asset, table.Time);
        if (suitsAsset && suitsTime)
        {
            return table;
        }

        var all = Enumerable.Range(table.HasRowIndex ? 1 : 0, table.Width - (table.HasRowIndex ? 1 : 0)).ToList();
        var names = isAssetFixed || values.HoldsText(table.Asset)
            ? []
            : all.FindAll(column => !ColumnNames.Counts(header[column]) && HoldsNames(column, values));

        // Rows that are sorted by time look like assets too, so a column of numbers must also have the fewer values.
        var pairs = from asset in names is [] && suitsAsset ? [table.Asset] : names
                    from time in isTimeFixed ? [table.Time] : all.Where(column => !values.CountsRows(column))
                    where asset != time && values.Collides(-1, time) && !values.Collides(asset, time)
                        && (isTimeFixed || values.HoldsText(asset) || values.Distinct(asset) <= values.Distinct(time))
                        && (isTimeFixed || (values.Rises(asset, time) && values.IsEvenlySpaced(asset, time)))
                    select (Asset: asset, Time: time);
        return pairs.Take(2).ToList() is [var only]
            ? table with
            {
                Asset = only.Asset,
                Time = only.Time,
                IsCertain = true,
                Contradiction = null,
                Evidence = "only they have such values",
            }
            : !isReading || table.Contradiction is not null ? table : table with
            {
                Contradiction = $"has no column that is named like an asset, and {table.Describe(table.Asset)} looks "
                    + $"like readings. Name the column with {ReadKeys.AssetColumn}, or give {ReadKeys.AssetColumn} "
                    + $"{Table.None} if all rows are of one asset.",
            };
    }

    private static bool HoldsNames(int column, ColumnEvidence values) => 2 * values.Distinct(column) <= values.Rows
        && !values.HoldsFractions(column) && !values.HoldsUnits(column) && !values.HoldsDates(column)
        && (values.HoldsText(column) || values.IsGrouped(column));
}
