using GridCV.Engine;
using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Records;

/// <summary>A time from a log or a list of machines.</summary>
/// <param name="Time">For a date, seconds since 1970 on the data's clock.</param>
/// <param name="IsWholeDay">True for a date without a time of day.</param>
internal readonly record struct RecordedTime(double Time, bool IsWholeDay);

/// <summary>Reads the dates of a <see cref="RecordTable"/> onto the clock of the data.</summary>
internal static class RecordDates
{
    /// <summary>
    /// For each column, each row's date, or null where the cell is empty or a placeholder. All have one order of
    /// parts.
    /// </summary>
    public static RecordedTime?[][] Read(RecordTable table, int[] columns, ReadContext context)
    {
        var evidence = new DateOrderEvidence();
        var dates = Array.ConvertAll(
            columns, column => table.Rows.Select(row => Parse(table, row, column, evidence)).ToArray());
        var style = context.DateStyle;
        var order =
            evidence.Decide(style?.Order ?? context.Training?.Choice<DateOrder>(MetadataKeys.DateOrder), context);
        var zone = (style?.Zone ?? context.Options.TimeZone) is { } name ? Zone.Named(name) : null;

        double OnDataClock(DateReading date)
        {
            var time = DateOrderEvidence.In(date, order);
            if (zone is not null && date.Offset is null)
            {
                return zone.ToUtcLeniently(time);
            }

            if (style is null || (date.Offset is null) == (style.OffsetAt is null))
            {
                return time;
            }

            context.Guesses.Add(
                table.File,
                "its times are taken to be on the same local clock as the data's",
                "only one of the two names a zone",
                ReadKeys.TimeZone);
            return time + (date.Offset ?? -style.OffsetAt!(time).TotalSeconds);
        }

        return WithoutPlaceholders(table, context, Array.ConvertAll(dates, column => Array.ConvertAll(
            column,
            cell => cell is { } date
                ? new RecordedTime(OnDataClock(zone is null ? date : date.WithoutAmbiguousZone()), !date.HasTime)
                : (RecordedTime?)null)));
    }

    /// <summary>The time that an option gives, on the data's clock.</summary>
    /// <param name="text">A number; or a date, which is on the plant's clock unless it names a zone.</param>
    /// <param name="option">The option.</param>
    /// <param name="style">How the data writes its dates. Null if its times are numbers.</param>
    public static RecordedTime OfOption(string text, OptionKey option, DateStyle? style)
    {
        if (style is null)
        {
            return NumberParser.Parse(text, out var number) > NumberKind.Missing && double.IsFinite(number)
                ? new RecordedTime(number, IsWholeDay: false)
                : throw new InputException($"{option} {Words.Quote(text)} must be a number, as the data's times are.");
        }

        if (Dates.Parse(text) is not { IsValid: true, HasDate: true } date || NumberParser.IsNumber(text)
            || (date.DependsOnOrder && style.Order is null))
        {
            throw new InputException(
                $"{option} {Words.Quote(text)} must be a date, such as 2024-01-31 or 2024-01-31T08:00.");
        }

        var time = DateOrderEvidence.In(date, style.Order);
        var shift = style.OffsetAt is null ? date.Offset ?? 0
            : date.Offset is null ? -style.OffsetAt(time).TotalSeconds
            : 0;
        return new RecordedTime(time + shift, !date.HasTime);
    }

    /// <summary>A cell as a date, which may be written as a number.</summary>
    public static DateReading Parse(RecordRow row, int column) => row.Numbers[column] switch
    {
        null => Dates.Parse(row.Cells[column]),
        { } number when NumberDates.OfSerialOrStamp(number) is { IsValid: true } date => date,
        { } number => NumberDates.OfUnixTime(number),
    };

    /// <summary>
    /// Databases write their earliest or latest date, or their day 0, for "not known" and "not yet". 1970 is a real
    /// date in records that are as old.
    /// </summary>
    private static RecordedTime?[][] WithoutPlaceholders(
        RecordTable table, ReadContext context, RecordedTime?[][] dates)
    {
        static double StartOf(int year) => IsoDates.Days(year, 1, 1) * IsoDates.Day;
        var areRecent = !dates.SelectMany(column => column).Any(
            date => date?.Time > IsoDates.Day && date?.Time < StartOf(1975));
        bool IsPlaceholder(RecordedTime? date) => date is { Time: var time }
            && (time < StartOf(1905) || time >= StartOf(2099) || (areRecent && Math.Abs(time) < IsoDates.Day));
        var found = dates.SelectMany(column => column.Zip(table.Rows))
            .Where(cell => IsPlaceholder(cell.First)).ToList();
        if (found.Count > 0)
        {
            context.Notices.Add(
                table.File,
                $"{Words.Count(found.Count, "date")} taken as a placeholder for none, the first on line "
                + $"{found.Min(cell => cell.Second.Line)}.");
        }

        return Array.ConvertAll(dates, column => Array.ConvertAll(column, date => IsPlaceholder(date) ? null : date));
    }

    private static DateReading? Parse(RecordTable table, RecordRow row, int column, DateOrderEvidence evidence)
    {
        if (column < 0 || row.IsMissing(column))
        {
            return null;
        }

        var text = row.Cells[column];
        var hasClockColumn = column + 1 < table.Width && Dates.IsDateAndTime(text, row.Cells[column + 1])
            && (table.Header is null || ColumnNames.Is(table.Header[column + 1], ColumnNames.Time));
        var date = hasClockColumn ? Dates.Parse($"{text} {row.Cells[column + 1]}") : Parse(row, column);
        if (date is not { IsValid: true, HasDate: true })
        {
            throw table.File.Fault(
                $"has {Words.Quote(text)} on line {row.Line}, column {column + 1}, where a date belongs. " +
                "Write it as 2024-01-31 or 2024-01-31 08:00.");
        }

        if (date.DependsOnOrder)
        {
            evidence.Add(date, table.File, text, row.Line);
        }

        return date;
    }
}
