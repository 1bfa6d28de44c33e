using GridCV.Formats.Parsing;

namespace GridCV.Formats.Records;

/// <summary>Finds the column that names the machines, in a file that belongs to the data.</summary>
internal static class MachineColumns
{
    /// <summary>
    /// The columns whose header could mean a machine, the likeliest first: one with the header of the data's own
    /// column, then the usual names. A database's row key comes last, since its 1, 2, 3 may match machines by chance.
    /// </summary>
    public static List<int> Candidates(
        IReadOnlyList<string> header, string? dataHeader, Func<int, IEnumerable<string>> cells)
    {
        bool IsRowKey(int column) => ColumnNames.Is(header[column], ColumnNames.RowKey) && Sequences.IsIndex(
            cells(column).Select(cell => NumberParser.Parse(cell, out var number) == NumberKind.Plain ? number : -1));

        var usual = ColumnNames.FindAll(header, [.. ColumnNames.Asset, .. ColumnNames.AssetFallback])
            .OrderBy(column => IsRowKey(column) && header.Count(name => ColumnNames.Is(name, ColumnNames.Asset)) > 1);
        return [.. ColumnNames.Matches(header, dataHeader ?? "").Concat(usual).Distinct()];
    }
}
