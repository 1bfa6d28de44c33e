using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Sheets;

/// <summary>
/// Rows of cells, from a text file or a worksheet. They can be read any number of times, and are never all in memory.
/// </summary>
internal abstract class Sheet(InputFile file)
{
    /// <summary>How far down a file its titles and header are looked for.</summary>
    private const int SampleRows = 400;
    private const int SampleCells = 40_000;

    public InputFile File => file;

    /// <summary>True for lines of text, where a row can have fewer or more cells than the others.</summary>
    public virtual bool IsText => false;

    /// <summary>True when the file names its columns. Line 1 then holds the names, and every other line data.</summary>
    public virtual bool HasSchema => false;

    /// <summary>The asset of the rows that name none.</summary>
    public virtual string AssetName => file.Stem;

    /// <summary>
    /// The character between cells: a space for any run of blanks, and NUL for a worksheet or a single column.
    /// </summary>
    public virtual char Separator => '\0';

    /// <summary>The first rows that are not blank.</summary>
    public IReadOnlyList<SampleRow> Sample => field ??= RowsAbove(long.MaxValue);

    /// <summary>The sheet that holds a file's data. The file's format must be an <see cref="ISheetFormat"/>.</summary>
    public static Sheet OfData(InputFile file, ReadContext context)
    {
        var options = context.Options;
        var request = new SheetRequest(options.Variable, ReadKeys.Variable) { Separator = options.Separator };
        return file.Cached(() => Open(file, request, context));
    }

    public static Sheet Open(InputFile file, SheetRequest request, ReadContext context) =>
        ((ISheetFormat)file.Format).OpenSheet(file, request, context);

    public abstract RowReader Rows();

    /// <summary>The part of <see cref="Sample"/> that comes before a line.</summary>
    public List<SampleRow> RowsAbove(long line)
    {
        var sample = new List<SampleRow>();
        var cells = 0;
        using var row = Rows();
        while (sample.Count < SampleRows && (cells < SampleCells || sample.Count < 12) && row.Next() && row.Line < line)
        {
            sample.Add(
                new SampleRow(row.Line, [.. Enumerable.Range(0, row.Count).Select(column => row[column].ToString())]));
            cells += row.Count;
        }

        return sample;
    }
}
