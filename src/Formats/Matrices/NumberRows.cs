using GridCV.Formats.Files;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Matrices;

/// <summary>Successive rows of numbers, each with the same number of cells.</summary>
internal sealed class NumberRows(long firstLine, int cells)
{
    private readonly List<int> _breaks = [];
    private double[] _values = [];

    public long FirstLine => firstLine;

    public long LastLine { get; private set; }

    /// <summary>The cells in a row, the empty ones at its end included.</summary>
    public int Cells { get; private set; } = cells;

    /// <summary>The cells in the longest row, up to its last that is not empty.</summary>
    public int Width { get; private set; }

    public int Rows { get; private set; }

    public long Numbers => (long)Rows * Width;

    /// <summary>True for a single row that counts 0, 1, 2... or 1, 2, 3..., perhaps behind an empty corner.</summary>
    public bool IsNumbering => Rows == 1 && Sequences.IsIndex(Row(0)[..Width].ToArray().SkipWhile(double.IsNaN));

    public ReadOnlyMemory<double> Values => _values.AsMemory(0, Rows * Cells);

    public Span<double> Row(int row) => _values.AsSpan(row * Cells, Cells);

    /// <summary>Adds a row. Rows of separators alone that came before it are rows of missing values.</summary>
    public void Add(ReadOnlySpan<double> row, int width, long line, int emptyRows)
    {
        var needed = (Rows + emptyRows + 1L) * Cells;
        if (needed > _values.Length)
        {
            Array.Resize(ref _values, needed <= Limits.FrameValues
                ? (int)Math.Min(2 * needed, Limits.FrameValues)
                : throw new UnsupportedFileException(
                    $"its matrix is past the limit of {Limits.FrameValues:N0} values", "Save it as an array"));
        }

        if (Rows > 0 && line > LastLine + 1 + emptyRows)
        {
            _breaks.Add(Rows);
        }

        _values.AsSpan(Rows * Cells, emptyRows * Cells).Fill(double.NaN);
        row.CopyTo(Row(Rows + emptyRows));
        Rows = Rows + emptyRows + 1;
        Width = Math.Max(Width, width);
        LastLine = line;
    }

    /// <summary>The frames, when blank lines split the rows into equal blocks; else these rows as one.</summary>
    public List<NumberRows> SplitAtBlankLines()
    {
        if (_breaks is not [> 1 and var height, ..] || Rows != height * (_breaks.Count + 1)
            || _breaks.Where((at, i) => at != height * (i + 1)).Any())
        {
            return [this];
        }

        return [.. Values.ToArray().Chunk(height * Cells)
            .Select(frame => new NumberRows(firstLine, Cells) { _values = frame, Rows = height, Width = Width })];
    }

    /// <summary>Keeps only the values from this row and column on, in the given number of columns.</summary>
    public void Keep(int top, int left, int columns)
    {
        for (var row = top; row < Rows; row++)
        {
            Row(row).Slice(left, columns).CopyTo(_values.AsSpan((row - top) * columns));
        }

        Rows -= top;
        Cells = columns;
        Width = columns;
    }
}
