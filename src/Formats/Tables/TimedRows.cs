using System.Runtime.InteropServices;
using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Tables;

/// <summary>Passes over the rows of all tables, and gives each its machine, its series and its time.</summary>
internal sealed class TimedRows(IReadOnlyList<Table> tables, TimeRules rules, ReadContext context)
{
    private readonly Dictionary<string, Machine> _machines = [];
    private readonly OrderedDictionary<string, int> _tags = [];
    private int _passes;

    public IReadOnlyList<Table> Tables => tables;

    public TimeRules Rules => rules;

    public IEnumerable<Machine> Machines =>
        _machines.Values.Where(machine => machine.Series.Any(series => series.Count > 0));

    /// <summary>The sensors of a tag-and-value table, in the order of their first rows.</summary>
    public IReadOnlyList<string> Tags => _tags.Keys;

    public TimeColumn Column { get; } = new(rules);

    /// <summary>
    /// The rows that the last pass skipped, since their clock was reset or their hour meter stood still.
    /// </summary>
    public SkippedRows Skipped { get; private set; } = new();

    /// <summary>Those among them whose hour meter was wrong.</summary>
    public SkippedRows WrongMeters { get; } = new();

    /// <summary>The current row. This and the next three hold only during a visit.</summary>
    public TableRows Current { get; private set; } = null!;

    public Machine Machine { get; private set; } = null!;

    public Series Series { get; private set; } = null!;

    public double Time { get; private set; }

    public void ForEach(Action visit)
    {
        _passes++;
        Skipped = new SkippedRows();
        foreach (var machine in _machines.Values)
        {
            machine.Rewind();
        }

        foreach (var table in tables)
        {
            table.File.TranslateErrors(() =>
            {
                using var rows = new TableRows(table, context);
                Current = rows;
                while (rows.Next())
                {
                    if (Locate(rows))
                    {
                        visit();
                    }
                    else
                    {
                        Skipped.Add(table.File, rows.Row.Line, rows.Asset);
                    }
                }
            });
        }
    }

    /// <summary>False for a row that is to be skipped.</summary>
    private bool Locate(TableRows rows)
    {
        if (!ReferenceEquals(Machine?.Name, rows.Asset))
        {
            ref var machine = ref CollectionsMarshal.GetValueRefOrAddDefault(_machines, rows.Asset, out _);
            Machine = machine ??= new Machine(rows.Asset);
        }

        var table = rows.Table;
        var tag = 0;
        if (table.Tags is not null && !_tags.TryGetValue(rows.Tag, out tag))
        {
            tag = _tags.Count;
            _tags[rows.Tag] = tag;
        }

        Series = Machine.SeriesOf(tag);
        Series.RowsInPass++;
        Time = table.Time < 0 ? Series.RowsInPass : Column.Read(rows, ref Series.Clock);
        return table.Meter >= 0 ? ReadMeter(rows) : !(Time <= rules.ResetUntil);
    }

    private bool ReadMeter(TableRows rows)
    {
        var reading = rows.Numbers.Read(rows.Row, rows.Table.Meter);
        reading = context.MissingValues.Contains(reading) ? double.NaN : reading;
        if (_passes == 1 && rules.WrongMeterRows is null)
        {
            Machine.MeterReadings.Add((Time, reading));
        }

        var isWrong =
            rules.WrongMeterRows?.GetValueOrDefault(Machine.Name)?.Contains((int)Series.RowsInPass - 1) == true;
        if (isWrong && _passes == 1)
        {
            WrongMeters.Add(rows.Table.File, rows.Row.Line, rows.Asset);
        }

        var hasRun = Machine.Meter.Advance(isWrong ? double.NaN : reading);
        if (_passes == 1 && rows.Table.Time >= 0 && (hasRun || Machine.MeterByDate.Count > 0))
        {
            Machine.MeterByDate.Add((Time, Machine.Meter.Total));
        }

        Time = Machine.Meter.Total;
        return hasRun;
    }
}

/// <summary>Counts rows that were skipped for one reason, and remembers the first.</summary>
internal sealed class SkippedRows
{
    private string? _first;

    public long Count { get; private set; }

    public void Add(InputFile file, long line, string asset)
    {
        Count++;
        _first ??= $"line {line} of {file.Path}, of asset {asset}";
    }

    public override string ToString() => $"{Words.Count(Count, "row")} ({(Count > 1 ? "the first is " : "")}{_first})";
}
