using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Lives;

/// <summary>Works out lives from columns of dates: of installation, and of failure or of the end of watching.</summary>
internal static class DatedLives
{
    /// <summary>Null when the table gives its lives as numbers.</summary>
    public static List<LifeRecord>? Read(RecordTable table, Fleet fleet, AssetNames names, ReadContext context)
    {
        var header = table.Header!;
        var life = LivesColumns.LifeIn([.. header], context.Options);
        var failedOn = life >= 0 && context.Options.LivesVariable is not null
            ? life
            : table.DateColumn(ColumnNames.FailedOn);
        var installedOn = table.DateColumn(ColumnNames.Installed);
        var endedOn = table.DateColumn(ColumnNames.EndedOn);
        if (life >= 0 ? !table.HoldsDates(life) : !Enumerable.Range(0, table.Width).Any(table.HoldsDates))
        {
            return null;
        }

        endedOn = failedOn >= 0 || endedOn >= 0 ? endedOn : life >= 0 ? life : table.DateColumn(ColumnNames.Time);
        var hasEmptyEnds = ColumnNames.Find(header, [.. ColumnNames.FailedOn, .. ColumnNames.EndedOn]) >= 0;
        if ((failedOn < 0 && endedOn < 0 && !hasEmptyEnds) || (installedOn < 0 && fleet.Calendar is null)
            || context.Options.Remaining)
        {
            throw table.File.Fault(
                "has dates, but they do not give the lives. Name the columns installed and failed_on, or give each " +
                $"life as a number. A log with a row for each failure goes to {ReadKeys.Failures}.");
        }

        var key = table.MachineColumn(names, fleet.AssetColumn, context);
        var group = ColumnNames.Find(header, ColumnNames.Group);
        int[] dateColumns = [installedOn, failedOn, endedOn];
        var dates = RecordDates.Read(table, dateColumns, context);
        var free = Enumerable.Range(0, table.Width).Except([key, group, .. dateColumns])
            .Where(column => !table.Rows.All(row => row.IsMissing(column))).ToList();
        var modes = new LifeModes(table, context);
        var status = failedOn < 0 || context.Options is not { StatusColumn: null, FailedValues: null }
            ? new StatusColumn(table, context).Read(modes.StatusColumns(free))
            : null;
        context.Guesses.Add(
            table.File,
            "each life is taken to end on its date in " +
            $"{Words.Some(dateColumns[1..].Where(column => column >= 0).Select(table.Describe))}" +
            (status is not null ? ""
                : failedOn >= 0 ? ", and an asset without a date of failure to be still running"
                : ", in a failure"),
            "no column holds lives as numbers",
            ReadKeys.LivesVariable);

        var positions = fleet.Assets.Index().ToDictionary(asset => names.Find(asset.Item.Name), asset => asset.Index);
        var groups = new GroupNames();
        var records = table.Rows.Select((row, i) =>
        {
            var end = dates[1][i] ?? dates[2][i];
            var isSelected = positions.TryGetValue(names.Find(row.Cells[key]), out var position);
            return new LifeRecord(
                row.Cells[key],
                isSelected ? LifeOf(fleet, position, dates[0][i], end, context) : double.NaN,
                $"line {row.Line}")
            {
                Failed = status?[i] ?? (failedOn >= 0 ? dates[1][i] is not null : end is not null),
                Group = groups.Of(row, group),
            };
        });

        // A sensor table that is its own lives file repeats the dates on every row.
        records = modes.Apply(records, hasStatus: status is not null || failedOn >= 0);
        return [.. records.DistinctBy(record => record with { Place = "" })];
    }

    private static double LifeOf(
        Fleet fleet, int position, RecordedTime? installed, RecordedTime? end, ReadContext context)
    {
        var last = LivesMatcher.LastTime(fleet, position) ?? double.NaN;
        if (end is not { } date)
        {
            return last;
        }

        var perUnit = fleet.Calendar?.SecondsPerUnit ?? TimeUnits.SecondsIn(UnitOfAges(fleet, context));
        var life = (date.Time - (fleet.Calendar?.Origins[position] ?? installed?.Time ?? double.NaN)) / perUnit;

        // A date without a time of day takes in that day's readings.
        var lastRow = fleet.LastRowAges?[position] ?? last;
        return date.IsWholeDay && lastRow > life && lastRow < life + (IsoDates.Day / perUnit) ? lastRow : life;
    }

    private static TimeUnit UnitOfAges(Fleet fleet, ReadContext context)
    {
        if ((context.Options.TimeUnit ?? fleet.Unit) is { } known)
        {
            return known;
        }

        context.Guesses.Add(
            null,
            "the data's ages are taken to be in days",
            "the lives are dates and the data names no unit",
            ReadKeys.TimeUnit);
        return TimeUnit.Days;
    }
}
