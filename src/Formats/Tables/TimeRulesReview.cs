using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Checks the times of a first pass against the rules that they were read by.</summary>
internal static class TimeRulesReview
{
    private const double Day = IsoDates.Day;

    /// <summary>
    /// The dates that a logger's clock starts from when it has lost the time: 1900, 1970, 1980 and 2000.
    /// </summary>
    private static readonly double[] ResetDates =
        [.. new[] { 1900, 1970, 1980, 2000 }.Select(year => IsoDates.Days(year, 1, 1) * Day)];

    /// <summary>Better rules, or null when the times fit these.</summary>
    public static TimeRules? Revise(TableScan scan, ReadContext context)
    {
        var rules = scan.Rows.Rules;
        var revised = Stamps(scan, rules, context) ?? SerialDates(scan, rules, context) ?? Order(scan, rules, context);
        if (scan.Rows.Tables[0].Meter >= 0)
        {
            return revised ?? WrongMeters(scan, rules);
        }

        return revised ?? Reset(scan, rules) ?? Midnight(scan, rules, context) ?? RepeatedHour(scan, rules, context);
    }

    private static TimeRules? WrongMeters(TableScan scan, TimeRules rules)
    {
        var wrong =
            scan.Machines.ToDictionary(machine => machine.Name, machine => MeterGlitches.In(machine.MeterReadings));
        return wrong.Values.Any(rows => rows.Count > 0) ? rules with { WrongMeterRows = wrong } : null;
    }

    private static TimeRules? Stamps(TableScan scan, TimeRules rules, ReadContext context)
    {
        var isForAges = context.Training is { } training && training[MetadataKeys.TimeUnit] is null;
        if (scan.Rows.Column is not { AreDates: false, MayBeStamps: true } || isForAges)
        {
            return null;
        }

        context.Guesses.Add(
            null, "the times are taken as dates that begin with yyyymmdd", "every one of them is such a date");
        return rules with { NumbersAreStamps = true };
    }

    /// <summary>
    /// Times that all lie in the years 2000 to 2059 as a spreadsheet counts its days are dates, unless the header names
    /// a unit or a count, or a model or a log has such numbers too.
    /// </summary>
    private static TimeRules? SerialDates(TableScan scan, TimeRules rules, ReadContext context)
    {
        var table = scan.Rows.Tables[0];
        var areAges = !rules.ExpectsDates && (context.Training is not null
            || context.Options is not { Failures: null, Replacements: null, AgeFromFirstFrame: false });
        if (scan.Rows.Column.AreDates != false || areAges || table is not { Header: { } header, Meter: < 0 }
            || TimeUnits.SecondsInHeader(header[table.Time]) is not null
            || ColumnNames.Counts(header[table.Time])
            || scan.Series.Any(series => series.Earliest < 36_526 || series.Latest >= 58_441))
        {
            return null;
        }

        context.Guesses.Add(
            null,
            "the times are taken as a spreadsheet's dates, and not as ages, whose header would name a unit as in "
                + "\"time (h)\"",
            "all lie between 2000 and 2059 as it counts its days");
        return rules with { NumbersAreSerialDates = true };
    }

    private static TimeRules? Order(TableScan scan, TimeRules rules, ReadContext context)
    {
        var column = scan.Rows.Column;
        var order = column.Orders.Decide(context.Training?.Choice<DateOrder>(MetadataKeys.DateOrder), context);
        context.SaveSetting(MetadataKeys.DateOrder, order?.ToString());
        if (order is not null)
        {
            context.DateStyle = new DateStyle(order, null, null);
        }

        // Until the order is known, dates are read with the day first.
        return order is DateOrder.MonthFirst or DateOrder.YearFirst || column.NeedsOrder
            ? rules with { Order = order ?? DateOrder.DayFirst }
            : null;
    }

    /// <summary>Finds rows from the first month after a reset date, years before the rest of their series.</summary>
    private static TimeRules? Reset(TableScan scan, TimeRules rules)
    {
        foreach (var start in ResetDates.Where(
            date => date + (31 * Day) > rules.ResetUntil && (scan.AreDates || date == 0)))
        {
            var end = start + (31 * Day);
            var affected = scan.Series.Where(series => series.Earliest <= end).ToList();
            if (!affected.Exists(series => series.Latest > end)
                || affected.Exists(series => series.Earliest < start - (3 * Day)))
            {
                continue;
            }

            var next =
                scan.Series.Min(series => series.Sorted.FirstOrDefault(time => time > end, double.PositiveInfinity));
            var span = scan.Series.Max(series => series.Latest) - next;
            if (double.IsFinite(next)
                && (scan.AreDates
                    ? next - end > Math.Max(5 * 365 * Day, span)
                    : next > 1e9 && span < next / 10 && span > 0))
            {
                return rules with { ResetUntil = end };
            }
        }

        return null;
    }

    private static TimeRules? Midnight(TableScan scan, TimeRules rules, ReadContext context)
    {
        if (!scan.AreDates || scan.Rows.Column.HasDays || rules.PassesMidnight
            || scan.Series.Any(series => series.Latest > Day))
        {
            return null;
        }

        var gaps = scan.Series.SelectMany(series => Sequences.Gaps([.. series.Times])).ToList();
        if (gaps.Exists(gap => gap < 0) && gaps.TrueForAll(gap => gap is < -Day / 2 or (>= 0 and <= Day / 2)))
        {
            context.Guesses.Add(
                null, "the times of day are taken to pass midnight", "they rise but for falls of over 12 hours");
            return rules with { PassesMidnight = true };
        }

        var unclear = scan.Machines.FirstOrDefault(machine => machine.Series.Any(
            series => series.FirstFall is not null && Sequences.Gaps(series.Sorted).Any(gap => gap > Day / 2)));
        return unclear is null ? null : throw scan.Rows.Tables[0].File.Fault(Words.Printable(
            $"has times of day without a date, and those of asset {unclear.Name} may pass midnight. " +
            "Add the dates, or put each asset's rows in the order of time."));
    }

    private static TimeRules? RepeatedHour(TableScan scan, TimeRules rules, ReadContext context)
    {
        if (!scan.Rows.Column.HasDays || rules.Zone is not null || scan.Rows.Column.Offsets.ToFunction() is not null)
        {
            return null;
        }

        // Clocks go back early on a Sunday. Only then is the database of zones worth loading.
        static bool IsSundayNight(double time) => (((time - (3 * Day)) % (7 * Day)) + (7 * Day)) % (7 * Day) < 4 * 3600;

        var turns = scan.Series.Where(series => !series.Falls || series.Count == 2).SelectMany(Turns);
        foreach (var (before, after) in turns.Where(turn => IsSundayNight(turn.After)).Distinct().Take(100))
        {
            if (Zone.Repeating(before, after) is { } zone)
            {
                context.Guesses.Add(
                    null,
                    $"the times are taken as local times that change as they do in {zone.Name}",
                    $"the hour of {Dates.Format(after)} comes twice",
                    ReadKeys.TimeZone);
                return rules with { Zone = zone };
            }
        }

        return null;
    }

    /// <summary>
    /// Where a series that is otherwise in order first steps back, and where any series repeats a time.
    /// </summary>
    private static IEnumerable<(double Before, double After)> Turns(Series series) => series.FirstFall is not { } fall
        ? []
        : series.Sorted.Zip(series.Sorted.Skip(1)).Where(pair => pair.First == pair.Second)
            .Concat(fall.Before > series.Earliest && series.Times[0] == series.Earliest ? [fall] : []);
}
