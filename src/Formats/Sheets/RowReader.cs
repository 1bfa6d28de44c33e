namespace GridCV.Formats.Sheets;

/// <summary>Steps through a sheet's rows, leaving out comments. Cells are trimmed and unquoted.</summary>
internal abstract class RowReader : IDisposable
{
    /// <summary>The row's number as an editor shows it, from 1.</summary>
    public long Line { get; protected set; }

    /// <summary>The number of cells, the empty ones included.</summary>
    public int Count { get; protected set; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width
    {
        get
        {
            var width = Count;
            while (width > 0 && IsEmpty(width - 1))
            {
                width--;
            }

            return width;
        }
    }

    /// <summary>A cell's text; empty beyond the row's end.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public virtual bool IsEmpty(int column) => this[column].IsEmpty;

    /// <summary>The value of a cell that is stored as a number, and so has no spelling to guess at.</summary>
    public virtual double? Stored(int column) => null;

    /// <summary>Moves to the next row, even if all of its cells are empty.</summary>
    public abstract bool NextOrBlank();

    /// <summary>Moves to the next row that has something in it.</summary>
    public bool Next()
    {
        while (NextOrBlank())
        {
            if (Width > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Completes the sentence "The file ..." for a row with more cells than the table has columns.</summary>
    public string DescribeExtraCells(int columns) =>
        $"has {Width} cells on line {Line}, but {columns} columns. Is the separator also the decimal mark? " +
        "Quote such numbers, or save with semicolons.";

    public abstract void Dispose();
}
