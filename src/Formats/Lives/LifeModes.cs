using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Lives;

/// <summary>The column of a table of lives that says how each asset failed.</summary>
internal sealed class LifeModes
{
    private readonly RecordTable _table;
    private readonly ReadContext _context;
    private readonly ModeNames _names;

    public LifeModes(RecordTable table, ReadContext context)
    {
        _table = table;
        _context = context;
        _names = new ModeNames(context);
        Column = _names.ColumnIn(table, isNeeded: context.Options.ModeColumn is not null);
    }

    /// <summary>Its position, or -1.</summary>
    public int Column { get; }

    /// <summary>The columns that may say which assets failed. This one does only if an option says so.</summary>
    public List<int> StatusColumns(List<int> free) =>
        _context.Options.FailedValues is null ? free.FindAll(column => column != Column) : free;

    /// <summary>Gives each row's record its mode.</summary>
    /// <param name="records">A record for each row.</param>
    /// <param name="hasStatus">Whether anything else says which failed. If not, one without a mode still runs.</param>
    public IEnumerable<LifeRecord> Apply(IEnumerable<LifeRecord> records, bool hasStatus)
    {
        string?[] modes = [.. _table.Rows.Select(row => _names.Of(row, Column)).Select(name =>
            name is null || Labels.Key(name) is "0" or "none" || StatusColumn.Meaning(Labels.Key(name)) == false
                ? null
                : name)];
        var decides = Column >= 0 && !hasStatus && modes.Contains(null);
        if (decides)
        {
            _context.Guesses.Add(
                _table.File,
                $"an asset without a mode in {_table.Describe(Column)} is taken to be still running",
                "no other column says which failed",
                ReadKeys.StatusColumn);
        }

        _names.Save(modes);
        return records.Zip(modes, (record, mode) => record with
        {
            Failed = decides ? mode is not null : record.Failed,
            Mode = record.Failed ? mode : null,
        });
    }
}
