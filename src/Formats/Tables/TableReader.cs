using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Records;

namespace GridCV.Formats.Tables;

/// <summary>
/// Reads sensor tables as streams of channels x 1 frames. A first pass learns the machines and their times, so that the
/// last can put every reading straight into its place.
/// </summary>
internal sealed class TableReader
{
    private readonly ReadContext _context;
    private readonly List<EventLog> _logs;
    private readonly TableScan _scan;
    private readonly TimeGrid _grid;
    private readonly Table _first;

    /// <summary>The first table, or for a tag-and-value table, one with a column for each tag.</summary>
    private readonly Table _fields;

    private TableReader(IReadOnlyList<Table> tables, long timesKept, ReadContext context)
    {
        var options = context.Options;
        _context = context;
        _logs = EventLog.Open(context);
        var rules = new TimeRules
        {
            Zone = options.TimeZone is { } zone ? Zone.Named(zone) : null,
            ExpectsDates = context.Training?[MetadataKeys.TimeUnit] is not null || _logs.Exists(log => log.HasDates),
        };
        _scan = TableScan.Of(TagLayout.Apply(tables, context), rules, context, timesKept);
        _first = _scan.Rows.Tables[0];
        var tags = _scan.Rows.Tags;
        _fields = _first.Tags is null
            ? _first
            : _first with { Header = tags, Width = tags.Count, Asset = -1, Time = -1, TimeOfDay = -1, RowKeys = [] };
        _grid = TimeGridChooser.Choose(_scan, context);
        if (_scan.Rows.Column.HasDays)
        {
            var used = _scan.Rows.Rules.Zone;
            context.DateStyle = new DateStyle(
                context.DateStyle?.Order,
                used?.Name,
                used is null ? _scan.Rows.Column.Offsets.ToFunction() : used.OffsetAt);
        }
    }

    /// <summary>A model of parts takes each part's run, even when no log says when it began.</summary>
    private bool HasRuns => _logs.Count > 0 || _context.Options.Renews == Renewal.Part;

    /// <summary>Reads one table, or a folder's tables, as one fleet.</summary>
    /// <param name="tables">The tables.</param>
    /// <param name="context">The read.</param>
    /// <param name="timesKept">The number of rows beyond which a table counts as dense.</param>
    public static Fleet Read(IReadOnlyList<Table> tables, ReadContext context, long timesKept = TableScan.TimesKept)
    {
        var first = tables[0];
        if (!context.Window.IsWhole)
        {
            throw first.File.Fault(context.Training?[MetadataKeys.SourceSize] is { } image
                ? $"is a sensor table, but the model takes images of {image}."
                : $"is a sensor table, and {ReadKeys.Crop} and {ReadKeys.Bin} are for images. Pick its columns with "
                    + $"{ReadKeys.Channels}.");
        }

        // Files with one header have one layout, whatever the values of each suggest.
        List<Table> alike = [.. tables.Select(
            table => first.Header is { } header && table.Header?.SequenceEqual(header) == true
                && (table.Time != first.Time || table.Contradiction is not null)
                    ? first with { Sheet = table.Sheet, First = table.First }
                    : table)];
        if (alike.Find(table => table.Contradiction is not null) is { } contradicted)
        {
            throw contradicted.File.Fault(contradicted.Contradiction!);
        }

        return new TableReader(alike, timesKept, context).Read();
    }

    private Fleet Read()
    {
        var condition = _context.Options.FailWhen is { } text ? FailureCondition.Parse(text) : null;
        var source = condition?.SourceIn(_fields) ?? -1;
        var columns = new ChannelColumns(_fields, _scan.Fields, _context);
        var channels =
            columns.Choose([condition?.IsFlag == true ? source : -1, Installations.ColumnIn(_fields, _scan)]);
        var size = new FrameSize(channels.Count, 1);
        var machines = Installations.Find(_fields, _scan, _grid, _context);
        TableNotices.Add(_scan, channels, _context);
        TimeGridNotices.Add(
            _grid,
            _scan,
            _logs.Count > 0 || (_scan.AreDates && machines.Exists(machine => machine.AgeIsKnown)),
            _context);

        var selected = _context.Select(machines.Count);
        var modes = new ModeNames(_context);
        var runs = HasRuns ? CutByLogs(selected, machines.ConvertAll(machine => machine.Rows), modes)
            : EndByCondition(
                [.. selected.Select(position => machines[position].Rows)],
                condition?.FindFailures(_scan, source, _context));
        var streams = runs.ConvertAll(run => new GriddedStream(run, _grid, size, _context));

        // The runs of different parts overlap, so each part takes a pass. With no runs at all, the rows are still read.
        var parts = streams.GroupBy(stream => stream.Run.Part, (_, own) => own).DefaultIfEmpty([]);
        foreach (var part in parts)
        {
            var byMachine = part.GroupBy(stream => stream.Run.Machine).ToDictionary(m => m.Key, m => m.ToArray());
            new StreamFiller(_scan, channels, byMachine, _context).Fill();
        }

        SaveSettings(channels);

        var empty = new Fleet(
            _scan.Rows.Tables.Count == 1 ? $"a sensor table in {_first.File.Format.Name}" : "a folder of sensor tables",
            size,
            [],
            [.. _scan.Machines.Select(machine => machine.Name)],
            machines.Count)
        {
            SourceTimeline = _grid.Timeline,
            Channels = channels.ConvertAll(channel => channel.Name),
            AssetColumn = _first.AssetHeader,
            Unit = UnitOfAges(),
        };
        var assembler = new RunAssembler(_scan, _grid, _context)
        {
            HasLogs = HasRuns,
            KnownAges =
                machines.Where(machine => machine.AgeIsKnown).Select(machine => machine.Rows.Machine).ToHashSet(),
            Categories = columns.Categories.Distinct().ToDictionary(_fields.NameOf, column => _scan.Fields[column]!),
        };
        var fleet = assembler.Assemble(empty, streams);
        modes.Save(fleet.Assets.Select(asset => asset.Part ?? asset.Mode));
        return fleet;
    }

    private List<RunSpan> CutByLogs(int[] selected, List<RunSpan> machines, ModeNames modes)
    {
        var names = new AssetNames([.. _scan.Machines.Select(machine => machine.Name)]);
        var hasDays = _scan.Rows.Column.HasDays;
        var events = _logs.SelectMany(log => log.Read(names, _first.AssetHeader, hasDays, modes, _context)).ToList();
        List<RunSpan> Cut(string? part)
        {
            var own = events.Where(one => part is null || (one.Mode ?? part) == part).ToLookup(one => one.Machine);
            return new RunPlanner(_scan, _grid, _context)
                .Cut([.. selected.Select(position => (machines[position] with { Part = part }, own[position]))]);
        }

        return _context.Options.Renews == Renewal.Part ? PartRuns.Of(events, Cut, modes, _context) : Cut(null);
    }

    private List<RunSpan> EndByCondition(List<RunSpan> machines, Dictionary<Machine, double>? failures)
    {
        if (failures is null)
        {
            return machines;
        }

        if (!_context.Options.CurrentRunsOnly)
        {
            return machines.ConvertAll(rows => failures.TryGetValue(rows.Machine, out var time)
                ? rows with { Until = time, End = RunEnd.Failure }
                : rows with { End = RunEnd.EndOfData });
        }

        var failed = machines.ToLookup(rows => failures.ContainsKey(rows.Machine));
        if (failed[true].Any())
        {
            _context.Notices.Add(
                "These assets have already failed, and get no forecast: "
                + $"{Words.Some(failed[true].Select(rows => rows.Machine.Name))}.");
        }

        return [.. failed[false]];
    }

    private TimeUnit? UnitOfAges()
    {
        var column = _first.Meter >= 0 ? _first.Meter : _first.Time;
        var stated = column < 0 ? null : TimeUnits.Lasting(TimeUnits.SecondsInHeader(_first.NameOf(column)));
        return _grid.Timeline.Interval == _grid.Step ? _grid.Unit ?? stated : null;
    }

    private void SaveSettings(List<Channel> channels)
    {
        var options = _context.Options;
        _context.SaveSetting(MetadataKeys.AssetColumn, options.AssetColumn);
        _context.SaveSetting(
            MetadataKeys.TimeColumn, options.TimeColumn ?? (_first is { Time: < 0, Meter: < 0 } ? Table.None : null));
        _context.SaveSetting(MetadataKeys.TimeZone, options.TimeZone);
        _context.SaveSetting(MetadataKeys.HourMeter, options.HourMeter);
        if (_logs.Count > 0)
        {
            _context.SaveSetting(MetadataKeys.HasRuns, "true");
            _context.SaveSetting(MetadataKeys.EventTypes, options.EventTypes);
        }

        if (_first.Tags is null)
        {
            _context.SaveSetting(MetadataKeys.TableWidth, Words.Number(_first.Width));
            _context.SaveSetting(
                MetadataKeys.ChannelPositions, string.Join(',', channels.Select(channel => channel.Source + 1)));
        }
    }
}
