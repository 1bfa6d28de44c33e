using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>
/// Reads a time column: all numbers or all dates, whose order of day and month is known only at the end.
/// </summary>
internal sealed class TimeCells
{
    /// <summary>Spreadsheets count days from the end of 1899; this is their number for 1 January 1970.</summary>
    private const double SerialOfEpoch = 25_569;

    private (InputFile File, string Text, long Line)? _ambiguous;
    private bool _dayFirstFits = true;
    private bool _monthFirstFits = true;

    /// <summary>Null until the first row.</summary>
    public bool? AreDates { get; private set; }

    /// <summary>
    /// The row's time, read with the day first and with the month first. For a date, it is in seconds.
    /// </summary>
    public (double DayFirst, double MonthFirst) Read(Table table, TableRows rows)
    {
        var isNumber = rows.Numbers.TryRead(rows.Row, table.Time, out var number) && table.TimeOfDay < 0;

        // Under the header "date", 20240131 and 45322 are dates that have lost their format.
        var isDate = !isNumber || (number is (>= SerialOfEpoch and < 100_000) or (>= 19000101 and <= 21001231)
            && table.Header?[table.Time].StartsWith("dat", StringComparison.OrdinalIgnoreCase) == true);
        var serial = Math.Round((number - SerialOfEpoch) * 86_400);
        var (dayFirst, monthFirst) = !isDate ? (number, number)
            : isNumber && number < 100_000 ? (serial, serial)
            : Dates.Parse(rows.Time);
        if (!(double.IsFinite(dayFirst) || double.IsFinite(monthFirst)) || (AreDates ??= isDate) != isDate)
        {
            throw table.File.Fault(
                $"has {Words.Quote(rows.Time)} on line {rows.Row.Line}, column {table.Time + 1}, where the time " +
                "belongs. Every row needs a time: all numbers, or all dates such as 2024-01-31 08:00. " +
                $"{ReadKeys.TimeColumn} names another column.");
        }

        if (!dayFirst.Equals(monthFirst))
        {
            _ambiguous ??= (table.File, rows.Time.ToString(), rows.Row.Line);
            _dayFirstFits &= double.IsFinite(dayFirst);
            _monthFirstFits &= double.IsFinite(monthFirst);
        }

        return (dayFirst, monthFirst);
    }

    /// <summary>
    /// The order that the user gave, else the only one that fits, else the model's. Null when it makes no difference.
    /// </summary>
    public DateOrder? ResolveDateOrder(ReadContext context)
    {
        if (_ambiguous is not var (file, text, line))
        {
            return null;
        }

        var order = context.Options.DateOrder ?? (_dayFirstFits, _monthFirstFits) switch
        {
            (true, true) => context.Training?.Choice<DateOrder>(MetadataKeys.DateOrder) ?? throw file.Fault(
                $"has the date {Words.Quote(text)} on line {line}, which is ambiguous: " +
                "no date shows whether the day or the month comes first. " +
                $"Give {ReadKeys.DateOrder} day-first or {ReadKeys.DateOrder} month-first."),
            (false, true) => DateOrder.MonthFirst,
            _ => DateOrder.DayFirst,
        };
        var (fits, first) = order == DateOrder.DayFirst ? (_dayFirstFits, "day") : (_monthFirstFits, "month");
        if (!fits)
        {
            throw file.Fault(
                $"has dates that do not all have the {first} first. Check {ReadKeys.DateOrder}, or write "
                + "them as 2024-01-31.");
        }

        context.SaveSetting(MetadataKeys.DateOrder, order.ToString());
        if (context.Options.DateOrder is null)
        {
            context.Notices.Add(
                file, $"the dates are taken with the {first} first. {ReadKeys.DateOrder} says otherwise.");
        }

        return order;
    }
}
