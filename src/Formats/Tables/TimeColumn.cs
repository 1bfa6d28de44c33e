using GridCV.Engine;
using GridCV.Formats.Clocks;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Reads a time column, which is all numbers or all dates, and collects what its cells show.</summary>
internal sealed class TimeColumn(TimeRules rules)
{
    private string _previousText = "";
    private DateReading _previousDate;

    /// <summary>Null until the first row.</summary>
    public bool? AreDates { get; private set; }

    /// <summary>True when some row names a day, and not only a time of day.</summary>
    public bool HasDays { get; private set; }

    /// <summary>True while every row is a number that could be a stamp such as 202401310800.</summary>
    public bool MayBeStamps { get; private set; } = true;

    /// <summary>True when some date was impossible with the day first, before the order was known.</summary>
    public bool NeedsOrder { get; private set; }

    public DateOrderEvidence Orders { get; } = new();

    public OffsetHistory Offsets { get; } = new();

    /// <summary>The row's time. For a date it is in seconds, and NaN only if <see cref="NeedsOrder"/>.</summary>
    public double Read(TableRows rows, ref SeriesClock clock)
    {
        var date = ReadDate(rows, out var number);
        var isDate = date is not null;
        if (!(date?.IsValid ?? double.IsFinite(number)) || (AreDates ??= isDate) != isDate)
        {
            throw NotATime(rows);
        }

        MayBeStamps = MayBeStamps && !isDate && IsoDates.OfStamp(number).IsValid;
        return date is { } reading ? Place(reading, rows, ref clock) : number;
    }

    private static InputException NotATime(TableRows rows) => rows.Table.File.Fault(
        $"has {Words.Quote(rows.Time)} on line {rows.Row.Line}, column {rows.Table.Time + 1}, where the time " +
        $"belongs. Every row needs a time: all numbers, or all dates such as 2024-01-31 08:00. {ReadKeys.TimeColumn} " +
        "names another column.");

    /// <summary>Null when the cell is a plain number.</summary>
    private DateReading? ReadDate(TableRows rows, out double number)
    {
        var table = rows.Table;
        number = double.NaN;
        var text = rows.Row.Stored(table.Time) is null || table.TimeOfDay >= 0 ? rows.Time : default;
        if (IsoDates.TryParse(text, out var iso))
        {
            return iso;
        }

        if (table.TimeOfDay < 0 && rows.Numbers.TryRead(rows.Row, table.Time, out number))
        {
            // Under the header "date", 20240131 and 45322 are dates that have lost their format.
            var header = table.Header?[table.Time] ?? "";
            var isDateColumn = header.StartsWith("dat", StringComparison.OrdinalIgnoreCase)
                || (rules.ExpectsDates && header.Equals("timestamp", StringComparison.OrdinalIgnoreCase));
            var date = rules.NumbersAreStamps ? IsoDates.OfStamp(number)
                : rules.NumbersAreSerialDates || (isDateColumn && number < 1e8)
                    ? NumberDates.OfSerialOrStamp(number)
                : rules.ExpectsDates ? NumberDates.OfUnixTime(number)
                : DateReading.None;
            return date.IsValid ? date : null;
        }

        // Rows that are sorted by time repeat their date, and other forms than ISO are slow to parse.
        if (!text.SequenceEqual(_previousText))
        {
            _previousText = text.ToString();
            _previousDate = rules.Zone is null ? Dates.Parse(text) : Dates.Parse(text).WithoutAmbiguousZone();
        }

        return _previousDate;
    }

    private double Place(in DateReading date, TableRows rows, ref SeriesClock clock)
    {
        var isUndecided = rules.Order is null && date.DependsOnOrder;
        if (isUndecided)
        {
            Orders.Add(date, rows.Table.File, rows.Time, rows.Row.Line);
        }

        HasDays |= date.HasDate;
        var time = clock.Next(date, rules);
        if (double.IsNaN(time) && !isUndecided)
        {
            throw double.IsNaN(DateOrderEvidence.In(date, rules.Order)) ? NotATime(rows) : rows.Table.File.Fault(
                $"has {Words.Quote(rows.Time)} on line {rows.Row.Line}, an hour that the clocks skipped in " +
                $"{rules.Zone!.Name}. Name the right zone with {ReadKeys.TimeZone}: UTC if the clock never changes.");
        }

        NeedsOrder |= double.IsNaN(time);
        if (date is { Offset: { } offset, HasDate: true })
        {
            Offsets.Add(time, offset);
        }

        return time;
    }
}
