using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Records;

/// <summary>Reads failure modes from lives and logs. Names that differ only in case or spacing are one mode.</summary>
internal sealed class ModeNames
{
    private readonly ReadContext _context;
    private readonly Dictionary<string, string> _spellings = [];

    public ModeNames(ReadContext context)
    {
        _context = context;
        Trained = context.Training?[MetadataKeys.Modes]?.Split('\n') ?? [];
        foreach (var name in Trained)
        {
            _spellings[Labels.Key(name)] = name;
        }
    }

    /// <summary>The names that the model was trained with. Empty when the data is not for a model.</summary>
    public IReadOnlyList<string> Trained { get; }

    /// <summary>The column that the option names, or else named in training. It is -1 if there is none.</summary>
    /// <param name="table">A table of lives, or a log.</param>
    /// <param name="isNeeded">Whether to refuse a table that lacks the column.</param>
    public int ColumnIn(RecordTable table, bool isNeeded)
    {
        var list = _context.Options.ModeColumn ?? _context.Training?[MetadataKeys.ModeColumn];
        _context.SaveSetting(MetadataKeys.ModeColumn, list);
        return list is null || (!isNeeded && list.Split(',').Append(list).All(name => table.Find(name.Trim()) < 0))
            ? -1
            : table.Column(list, ReadKeys.ModeColumn);
    }

    /// <summary>The column that holds the most of the names met so far, or -1.</summary>
    public int ColumnByValues(RecordTable table, IEnumerable<int> columns)
    {
        int Known(int column) => table.Rows.Count(row => _spellings.ContainsKey(Labels.Key(row.Cells[column])));
        return columns.Where(column => Known(column) > 0).DefaultIfEmpty(-1).MaxBy(i => i < 0 ? 0 : Known(i));
    }

    /// <summary>A row's mode. Null if it names none.</summary>
    public string? Of(RecordRow row, int column)
    {
        var name = column < 0 ? "" : Words.Printable(row.Cells[column]).Trim();
        if (NumberParser.IsMissing(name))
        {
            return null;
        }

        _spellings.TryAdd(Labels.Key(name), name);
        return _spellings[Labels.Key(name)];
    }

    /// <summary>Has the model remember some names, so that later data is spelt as they are.</summary>
    public void Save(IEnumerable<string?> names)
    {
        var lines = string.Join('\n', names.OfType<string>().Distinct().Order(NaturalOrder.Instance));
        _context.SaveSetting(MetadataKeys.Modes, lines is "" ? null : lines);
    }
}
