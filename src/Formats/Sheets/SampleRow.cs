using GridCV.Formats.Parsing;

namespace GridCV.Formats.Sheets;

/// <summary>One of a sheet's first rows.</summary>
internal sealed record SampleRow(long Line, string[] Cells)
{
    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width { get; } = Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public bool HasNumber => Cells.Any(cell => NumberParser.IsNumber(cell));

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

internal static class SampleRows
{
    /// <summary>The width that most of the rows have; of two as common, the greater. 0 without rows.</summary>
    public static int UsualWidth(this IEnumerable<SampleRow> rows) =>
        rows.CountBy(row => row.Width).OrderBy(size => (size.Value, size.Key)).LastOrDefault().Key;
}
