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
    /// <summary>Stands for a column that the table does not have.</summary>
    public const string None = "none";

    /// <summary>The column of the asset's name, from 0; -1 when the whole file is one asset.</summary>
    public int Asset { get; init; }

    /// <summary>The column of the time, from 0; -1 when each row is one step.</summary>
    public int Time { get; init; }

    /// <summary>The column of the time of day, when the date has a column of its own; else -1.</summary>
    public int TimeOfDay { get; init; }

    /// <summary>
    /// True when the time column was found by its name or holds dates, so that the sheet cannot be a matrix.
    /// </summary>
    public bool IsCertain { get; init; }

    /// <summary>The column of an hour meter, which then gives the age; else -1.</summary>
    public int Meter { get; init; } = -1;

    /// <summary>Null unless each row holds one reading of one sensor.</summary>
    public TagLayout? Tags { get; init; }

    /// <summary>The columns that only number the rows.</summary>
    public IReadOnlyList<int> RowKeys { get; init; } = [];

    /// <summary>Why the columns were given their roles, as a clause.</summary>
    public string Evidence { get; init; } = "";

    /// <summary>Set when the values contradict the roles. It completes the sentence "The file ...".</summary>
    public string? Contradiction { get; init; }

    /// <summary>The columns that have no role, and so may hold readings.</summary>
    public IEnumerable<int> OtherColumns => Enumerable.Range(0, Width)
        .Except([Asset, Time, TimeOfDay, Meter, HasRowIndex ? 0 : -1, .. RowKeys]);

    public InputFile File => Sheet.File;

    public string? AssetHeader => Asset < 0 ? null : Header?[Asset];

    /// <summary>True when the first column is the unnamed one of row numbers that pandas and R write.</summary>
    public bool HasRowIndex =>
        Width > 2 && Header?[0].ToLowerInvariant() is "" or "unnamed: 0" or "index" or "#" or "row";

    /// <summary>True when two or more headers are words, unlike the numbers or letters above a matrix.</summary>
    public bool HasWordsInHeader => Header is not (null or ["A", "B", ..] or [_, "A", "B", ..])
        && Header.Where(name => name.Count(char.IsLetter) > 1 && !name.EndsWith(':'))
            .Where(name => !ColumnNames.Is(name, ColumnNames.Pixel))
            .CountBy(Labels.WithoutDigits).Count(stem => stem.Value == 1) > 1;

    /// <summary>A column's header, or its position from 1 when it has none.</summary>
    public string NameOf(int column) => Header?[column] is { Length: > 0 } name ? name : Words.Number(column + 1);

    /// <summary>A column, for a message.</summary>
    public string Describe(int column) =>
        Header is null ? $"column {column + 1}" : $"the column {Words.Quote(NameOf(column))}";

    /// <summary>True when an option says that the table has no such column.</summary>
    public bool IsNone(string? text) => text is None && ColumnNames.Matches(Header ?? [], text).Length == 0;

    /// <summary>The column that an option names, by its position from 1 or by its header.</summary>
    public int Column(string text, OptionKey option) => Column(text, option.ToString());

    /// <summary>The column that an option or another file asks for.</summary>
    public int Column(string text, string askedBy)
    {
        var column = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var position)
            && position <= Width
            ? position - 1
            : Find(text);
        return column >= 0 ? column : throw File.Fault(
            $"has no column {Words.Quote(text)}, which {askedBy} asks for. It has {Width} columns" +
            (Header is null ? " and no header." : $": {Words.Some(Header, 12)}."));
    }

    /// <summary>The column with this header, or -1. A header that two columns could mean is refused.</summary>
    public int Find(string name) => ColumnNames.Matches(Header ?? [], name) switch
    {
        [] => -1,
        [var only] => only,
        var several => throw File.Fault(
            $"has {Words.Quote(name)} more than once, in the columns " +
            $"{string.Join(" and ", several.Select(i => i + 1))}, and either may be meant. Give each " +
            "column its own name."),
    };
}
