using System.Runtime.InteropServices;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Matrices;

/// <summary>
/// Splits a sheet into blocks of numeric rows, and notes the rows that are numeric but for a few words.
/// </summary>
internal sealed class BlockScanner
{
    private const int MaxRowsWithText = 1000;

    private readonly CellNumbers _numbers;
    private readonly List<double> _values = [];
    private readonly List<(long Line, int Cells, InputException Fault)> _rowsWithText = [];
    private NumberRows? _current;

    /// <summary>
    /// Set when the last row began with text. That text is a label if the next row has one too, and else this error.
    /// </summary>
    private InputException? _labelFault;

    public BlockScanner(Sheet sheet, ReadContext context)
    {
        _numbers = new CellNumbers(sheet, context, mayGroup: context.Options.DecimalMark is not null);
        using var row = sheet.Rows();
        for (var emptyRows = 0; row.NextOrBlank();)
        {
            if (row.Width > 0)
            {
                Add(row, emptyRows);
            }

            emptyRows = row.Width > 0 ? 0 : emptyRows + (row.Count > 1 && row.Count == _current?.Cells ? 1 : 0);
            if (Blocks.Count > Limits.Items)
            {
                throw new UnsupportedFileException(
                    $"it has more than {Limits.Items:N0} blocks of numbers", "Save a file per asset");
            }
        }
    }

    public List<NumberRows> Blocks { get; } = [];

    /// <summary>Throws if a row at or inside the block's edges would belong to it but for some text.</summary>
    public void RefuseTextBeside(NumberRows block)
    {
        var near = _rowsWithText.Where(row => row.Line >= block.FirstLine - 1 && row.Line <= block.LastLine + 1);
        if (near.FirstOrDefault(row => row.Cells == block.Cells).Fault is { } fault)
        {
            throw fault;
        }
    }

    private static bool IsSummary(ReadOnlySpan<char> label) =>
        ColumnNames.IsTotal(label) || ColumnNames.Is(label.ToString(), ["min", "max"]);

    private void Add(RowReader row, int emptyRows)
    {
        CollectionsMarshal.SetCount(_values, row.Count);
        var cells = CollectionsMarshal.AsSpan(_values);
        var texts = 0;
        var lastText = -1;
        for (var column = 0; column < cells.Length; column++)
        {
            if (!_numbers.TryRead(row, column, out cells[column]))
            {
                texts++;
                lastText = column;
            }
        }

        // A row may start with its name, as in "Frame 1,23.4,23.5", but "Emissivity,0.95" is a setting.
        var continues =
            _current?.Cells == row.Count && !(_current is { Rows: 1, Width: <= 2 } && row.Width > _current.Width + 1);
        var labelled =
            lastText == 0 && row.Width > 2 && (!continues || _labelFault is not null || _current!.IsNumbering);
        if (texts > 0 && !labelled)
        {
            if (2 * texts < row.Width && !IsSummary(row[0]))
            {
                NoteRowWithText(row.Line, row.Count, _numbers.NotANumber(row, lastText));
            }

            _current = null;
            _labelFault = null;
            return;
        }

        if (!continues)
        {
            Blocks.Add(_current = new NumberRows(row.Line, row.Count));
        }
        else if (_labelFault is not null && !labelled && !row.IsEmpty(0) && !_current!.IsNumbering)
        {
            NoteRowWithText(_current.LastLine, row.Count, _labelFault);
        }

        _current!.Add(cells, row.Width, row.Line, continues ? emptyRows : 0);
        _labelFault = labelled ? _numbers.NotANumber(row, 0) : null;
    }

    private void NoteRowWithText(long line, int cells, InputException fault)
    {
        if (_rowsWithText.Count < MaxRowsWithText)
        {
            _rowsWithText.Add((line, cells, fault));
        }
    }
}
