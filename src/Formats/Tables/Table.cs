using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>Where a sheet keeps its assets, times and channels.</summary>
/// <param name="Sheet">The sheet.</param>
/// <param name="Header">The name of each column; null when the table has no header.</param>
/// <param name="First">The first row of data.</param>
/// <param name="Width">The number of columns.</param>
internal sealed record Table(Sheet Sheet, IReadOnlyList<string>? Header, SampleRow First, int Width)
{
    /// <summary>The column of the asset's name, from 0; -1 when the whole file is one asset.</summary>
    public int Asset { get; init; }

    /// <summary>The column of the time, from 0.</summary>
    public int Time { get; init; }

    /// <summary>The column of the time of day, when the date has a column of its own; else -1.</summary>
    public int TimeOfDay { get; init; }

    /// <summary>
    /// True when the time column was found by its name or holds dates, so that the sheet cannot be a matrix.
    /// </summary>
    public bool IsCertain { get; init; }

    public InputFile File => Sheet.File;

    /// <summary>True when the first column is the unnamed one of row numbers that pandas and R write.</summary>
    public bool HasRowIndex =>
        Width > 2 && Header?[0].ToLowerInvariant() is "" or "unnamed: 0" or "index" or "#" or "row";

    /// <summary>A column's header, or its position from 1 when it has none.</summary>
    public string NameOf(int column) => Header?[column] is { Length: > 0 } name ? name : Words.Number(column + 1);

    /// <summary>The column that an option names, by its position from 1 or by its header.</summary>
    public int Column(string text, OptionKey option) => Column(text, option.ToString());

    /// <summary>The column that an option or another file asks for.</summary>
    public int Column(string text, string askedBy)
    {
        var column = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var position)
            && position <= Width
            ? position - 1
            : ColumnNames.Named(Header ?? [], text);
        return column >= 0 ? column : throw File.Fault(
            $"has no column {Words.Quote(text)}, which {askedBy} asks for. It has {Width} columns" +
            (Header is null ? " and no header." : $": {Words.Some(Header, 12)}."));
    }
}
