using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Records;

/// <summary>A failure or a replacement of one machine.</summary>
/// <param name="Machine">The machine's position in the data.</param>
/// <param name="When">Its time.</param>
/// <param name="End">How it ends the machine's run.</param>
/// <param name="Mode">The failure's mode, or the part that was renewed. Null if the log does not say.</param>
internal sealed record MachineEvent(int Machine, RecordedTime When, RunEnd End, string? Mode = null);

/// <summary>A log with a machine and a time or date on each row.</summary>
internal sealed class EventLog(RecordTable table, RunEnd end)
{
    private static readonly string[] TimeNames =
    [
        .. ColumnNames.FailedOn, "malfunctionstart", "malfunctstart", "ausvn", .. ColumnNames.Time,
        .. ColumnNames.Installed, .. ColumnNames.EndedOn,
        .. ColumnNames.TimeFallback, .. ColumnNames.Life,
    ];

    /// <summary>True when the times are written as dates.</summary>
    public bool HasDates { get; } = Enumerable.Range(0, table.Width).Any(table.HoldsDates);

    /// <summary>The logs that the options name.</summary>
    public static List<EventLog> Open(ReadContext context)
    {
        (string? Path, OptionKey Option, RunEnd End)[] logs =
        [
            (context.Options.Failures, ReadKeys.Failures, RunEnd.Failure),
            (context.Options.Replacements, ReadKeys.Replacements, RunEnd.Replacement),
        ];
        return [.. logs.Where(log => log.Path is not null)
            .Select(log => new EventLog(RecordTable.Read(log.Path!, log.Option, context), log.End))];
    }

    /// <summary>The events of the data's machines.</summary>
    /// <param name="machines">The machines of the data.</param>
    /// <param name="dataHeader">The header of the data's column of machines.</param>
    /// <param name="asDates">True when the data has dates, so that the log needs them too.</param>
    /// <param name="modes">The modes that have been met so far.</param>
    /// <param name="context">The read.</param>
    public List<MachineEvent> Read(
        AssetNames machines, string? dataHeader, bool asDates, ModeNames modes, ReadContext context)
    {
        var filter = new LogFilter(table, end, context);
        var kept = table with { Rows = filter.Apply() };
        if (kept.Rows.Count == 0)
        {
            return [];
        }

        var options = context.Options;
        var machine = Named(options.LogAssetColumn, ReadKeys.LogAssetColumn, MetadataKeys.LogAssetColumn, context)
            ?? table.MachineColumn(machines, dataHeader, context);
        var column = Named(options.LogTimeColumn, ReadKeys.LogTimeColumn, MetadataKeys.LogTimeColumn, context)
            ?? TimeColumn(machine, asDates, context);
        var times = asDates
            ? RecordDates.Read(kept, [column], context)[0]
            : [.. kept.Rows.Select(row => row.Numbers[column] is { } time && double.IsFinite(time)
                ? new RecordedTime(time, IsWholeDay: false)
                : (RecordedTime?)null)];
        var mode = ModeColumn(modes, [machine, column], context);
        var events = new List<MachineEvent>();
        var unknown = new List<string>();
        var undated = new List<string>();
        foreach (var (row, time) in kept.Rows.Zip(times))
        {
            if (time is null && asDates && !row.IsMissing(column))
            {
                undated.Add($"{row.Line}");
                continue;
            }

            if (time is null || row.Cells[machine] is "")
            {
                var where = end == RunEnd.Failure ? ReadKeys.FailuresWhere : ReadKeys.ReplacementsWhere;
                throw table.File.Fault(
                    $"has no {(time is null ? "time" : "machine")} on line {row.Line}. Add it, or remove the line. "
                    + $"{where} leaves out rows by their type or status.");
            }

            if (machines.Find(row.Cells[machine]) is >= 0 and var position)
            {
                events.Add(new MachineEvent(position, time.Value, end, modes.Of(row, mode)));
                if (events[^1] is { Mode: null, End: RunEnd.Failure } && options.Renews == Renewal.Part)
                {
                    throw table.File.Fault($"names no part on line {row.Line}. Add the part that failed.");
                }
            }
            else
            {
                unknown.Add(row.Cells[machine]);
            }
        }

        if (undated.Count > 0)
        {
            context.Warn(
                $"Left out {Words.Count(undated.Count, $"logged {Names.Of(end)}")} whose date is a placeholder.",
                $"If it happened, two lives are now joined into one. Give the date on line {Words.Some(undated)}.");
        }

        ReportUnknown(unknown, events.Count, machines, context);
        filter.Doubt([.. kept.Rows.Where(row => machines.Find(row.Cells[machine]) >= 0)], machine, column);
        return events;
    }

    /// <summary>The column that names a failure's mode, or the part that a replacement renewed; or -1.</summary>
    private int ModeColumn(ModeNames modes, int[] inUse, ReadContext context)
    {
        var renewsParts = context.Options.Renews == Renewal.Part;
        if (end == RunEnd.Failure || !renewsParts)
        {
            var isNeeded = renewsParts || context.Options.ModeColumn is not null;
            return end == RunEnd.Failure ? modes.ColumnIn(table, isNeeded) : -1;
        }

        var column = modes.ColumnIn(table, isNeeded: false);
        if (column < 0)
        {
            column = modes.ColumnByValues(table, Enumerable.Range(0, table.Width).Except(inUse));
            context.Guesses.Add(
                table.File,
                column < 0
                    ? "each replacement is taken to renew every part"
                    : $"the part that was renewed is taken from {table.Describe(column)}",
                column < 0 ? "no column names a part that has failed" : "it names parts that have failed",
                ReadKeys.ModeColumn);
        }

        return column;
    }

    /// <summary>The column that an option names, or else named in training, if the log has that.</summary>
    private int? Named(string? given, OptionKey option, string key, ReadContext context)
    {
        var trained = context.Training?[key];
        var list = given ?? (trained?.Split(',').Any(name => table.Find(name.Trim()) >= 0) == true ? trained : null);
        context.SaveSetting(key, list);
        return list is null ? null : table.Column(list, option);
    }

    private int TimeColumn(int machine, bool asDates, ReadContext context)
    {
        bool Fits(int column) => column != machine && (asDates && HasDates
            ? table.HoldsDates(column) && table.Rows.Any(row => RecordDates.Parse(row, column).HasDate)
            : table.Rows.Any(row =>
                asDates ? RecordDates.Parse(row, column).IsValid : row.Numbers[column] is not (null or double.NaN)));

        string NameOf(int column) => table.Header?[column] ?? $"{column + 1}";
        var fitting = Enumerable.Range(0, table.Width).Where(Fits).ToList();
        var named = ColumnNames.FindAll(table.Header ?? [], TimeNames).Where(fitting.Contains).ToList();
        if (named.Count == 0 && (fitting.Count != 1 || (HasDates && !asDates)))
        {
            throw table.File.Fault((fitting.Count, asDates) switch
            {
                (_, false) when HasDates =>
                    "has dates, but the data's times are numbers. Give the log a column named time in the data's " +
                    $"unit, or name the data's column of dates with {ReadKeys.TimeColumn}.",
                (0, true) => "has no column of dates, but the data's times are dates. Give each event its date.",
                (0, false) => "has no column of times. It needs a machine and a time on each row.",
                _ => $"has several columns that could hold the event's time: {Words.Some(fitting.Select(NameOf))}. " +
                    $"Name the right one with {ReadKeys.LogTimeColumn}.",
            });
        }

        var column = named.FirstOrDefault(fitting[0]);
        var decision = $"the event's time is taken from {table.Describe(column)}";
        if (fitting.Count > 1)
        {
            context.Guesses.Add(table.File, decision, "its header is the likeliest", ReadKeys.LogTimeColumn);
        }
        else
        {
            context.Guesses.AddRoutine(table.File, decision, "no other column could hold it");
        }

        return column;
    }

    private void ReportUnknown(List<string> unknown, int known, AssetNames machines, ReadContext context)
    {
        var names = Words.Some(unknown.Distinct());

        // An export for predicting may well hold only machines that have never failed.
        if (known == 0 && context.Training is null)
        {
            throw table.File.Fault(
                $"names none of the data's machines. It has {names}, and the data has {Words.Some(machines.All)}. " +
                $"Spell the names the same way in both, or name the column with {ReadKeys.LogAssetColumn}.");
        }

        if (unknown.Count > 0)
        {
            context.Notices.Add(
                table.File, $"left out {Words.Count(unknown.Count, "row")} whose machine is not in the data: {names}.");
        }
    }
}
