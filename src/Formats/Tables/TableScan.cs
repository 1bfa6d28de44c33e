using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>
/// The first pass over tables: which machines there are, the times of their rows, and what each column holds. It is
/// repeated when the times turn out to need other rules than it began with.
/// </summary>
internal sealed class TableScan
{
    /// <summary>
    /// Beyond this many times in all, a series keeps only its first, so that memory does not follow the file.
    /// </summary>
    public const long TimesKept = 1 << 21;

    private const int TimesKeptPerSeries = 1024;

    private readonly List<FieldProfile?> _fields = [];

    private TableScan(IReadOnlyList<Table> tables, TimeRules rules, long budget, ReadContext context)
    {
        Rows = new TimedRows(tables, rules, context);
        var first = tables[0];
        var others = first.Tags is null ? first.OtherColumns.ToHashSet() : [];
        bool IsAttribute(int column) =>
            ColumnNames.Matches(context.Training?.Attributes ?? [], first.NameOf(column)) is [_]
            && ColumnNames.Matches(context.Training!.Channels ?? [], first.NameOf(column)) is [];
        _fields.AddRange(Enumerable.Range(0, first.Tags is null ? first.Width : 0)
            .Select(column => others.Contains(column)
                ? new FieldProfile { IsAttribute = IsAttribute(column) }
                : null));
        Table? table = null;
        List<(FieldProfile Field, int Column)> open = [];
        Rows.ForEach(() =>
        {
            Rows.Series.Add(Rows.Time, budget-- > 0 || Rows.Series.Count < TimesKeptPerSeries);
            if (!ReferenceEquals(table, Rows.Current.Table))
            {
                table = Rows.Current.Table;
                open = [.. others.Select(column => (Field: _fields[column]!, Column: SameColumn(table, first, column)))
                    .Where(field => field.Column >= 0)];
            }

            Profile(open, context);
        });
        Machines = [.. Rows.Machines.OrderBy(machine => machine.Name, NaturalOrder.Instance)];
        if (Machines.Count == 0)
        {
            throw first.File.Fault("has no rows of readings.");
        }
    }

    public TimedRows Rows { get; }

    public QualityCodes Quality { get; } = new();

    /// <summary>The machines in natural order, so that the order of the rows makes no difference.</summary>
    public IReadOnlyList<Machine> Machines { get; }

    /// <summary>What each column, or each tag, holds. Null for a column that has another role.</summary>
    public IReadOnlyList<FieldProfile?> Fields => _fields;

    /// <summary>True when the times of the series are dates or times of day, in seconds.</summary>
    public bool AreDates => Rows.Column.AreDates == true && Rows.Tables[0].Meter < 0;

    public IEnumerable<Series> Series => Machines.SelectMany(machine => machine.Series);

    /// <summary>Scans the tables until the rules for their times are settled.</summary>
    /// <param name="tables">The tables.</param>
    /// <param name="rules">What is known about their times beforehand.</param>
    /// <param name="context">The read.</param>
    /// <param name="budget">The number of times to keep, if the rows are in order.</param>
    public static TableScan Of(IReadOnlyList<Table> tables, TimeRules rules, ReadContext context, long budget)
    {
        while (true)
        {
            var scan = new TableScan(tables, rules, budget, context);
            if (TimeRulesReview.Revise(scan, context) is { } revised)
            {
                rules = revised;
            }
            else if (scan.Series.Any(series => series is { IsComplete: false, FirstFall: not null, Falls: false }))
            {
                // Only all of its times can show whether a series that is out of order has a repeat.
                budget = long.MaxValue;
            }
            else
            {
                RepeatedRows.Refuse(scan);
                scan.Quality.Decide(tables[0], context);
                return scan;
            }
        }
    }

    private static int SameColumn(Table table, Table first, int column) =>
        ReferenceEquals(table, first) || table.Header is null || first.Header is null
            ? column
            : ColumnNames.Named(table.Header, first.NameOf(column));

    private void Profile(List<(FieldProfile Field, int Column)> open, ReadContext context)
    {
        var rows = Rows.Current;
        if (rows.Table.Tags is { } tags)
        {
            while (_fields.Count <= Rows.Series.Tag)
            {
                _fields.Add(new FieldProfile());
            }

            _fields[Rows.Series.Tag]!.Add(rows.Row, tags.Value, Rows.Machine, context);
            if (tags.Quality >= 0)
            {
                Quality.Add(rows.Row[tags.Quality]);
            }
        }

        for (var i = open.Count - 1; i >= 0; i--)
        {
            var (field, column) = open[i];
            field.Add(rows.Row, column, Rows.Machine, context);
            if (field.HasNumber)
            {
                open.RemoveAt(i);
            }
        }
    }
}
