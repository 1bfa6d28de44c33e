using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Sheets;

/// <summary>A file format that can be read as rows of cells: as a sensor table, or as a table of lives.</summary>
internal interface ISheetFormat
{
    Sheet OpenSheet(InputFile file, SheetRequest request, ReadContext context);
}

/// <summary>Which sheet of a file is wanted, and how to split it.</summary>
/// <param name="Name">The name that the user gave, if any.</param>
/// <param name="Option">The option that gives that name, for messages; null if there is none.</param>
internal sealed record SheetRequest(string? Name, OptionKey? Option)
{
    /// <summary>The character between a text file's cells; null to detect it.</summary>
    public char? Separator { get; init; }

    /// <summary>True when a <see cref="Name"/> that no sheet has is no error, since it may name a column.</summary>
    public bool NameMayBeColumn { get; init; }

    /// <summary>
    /// Recognises the wanted sheet among several. Without it, the sheet with the most numbers is wanted.
    /// </summary>
    public Func<Sheet, bool>? IsWanted { get; init; }
}
