using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Clocks;

/// <summary>Collects what a column's dates show about the order of their day, month and year.</summary>
internal sealed class DateOrderEvidence
{
    /// <summary>
    /// For each order, how far the date moves from row to row in all. It becomes NaN once a date is impossible.
    /// </summary>
    private readonly double[] _travel = new double[3];

    private DateReading? _previous;
    private (InputFile File, string Text, long Line)? _example;
    private bool _dayAndMonthDiffer;

    /// <summary>Adds a date that depends on the order.</summary>
    public void Add(DateReading date, InputFile file, ReadOnlySpan<char> text, long line)
    {
        foreach (var order in (ReadOnlySpan<DateOrder>)[DateOrder.DayFirst, DateOrder.MonthFirst, DateOrder.YearFirst])
        {
            _travel[(int)order] += Math.Abs(In(date, order) - In(_previous ?? date, order));
        }

        var differ = !date.DayFirst.Equals(date.MonthFirst);
        if (_example is null || (differ && !_dayAndMonthDiffer))
        {
            _example = (file, text.ToString(), line);
        }

        _previous = date;
        _dayAndMonthDiffer |= differ;
    }

    public static double In(DateReading date, DateOrder? order) => order switch
    {
        DateOrder.MonthFirst => date.MonthFirst,
        DateOrder.YearFirst => date.YearFirst,
        _ => date.DayFirst,
    };

    /// <summary>
    /// The order that the user gave, else the one that the dates show, else that of related data. Null when it makes no
    /// difference.
    /// </summary>
    /// <param name="related">The order of the model's training data, or of the table that a log belongs to.</param>
    /// <param name="context">The read.</param>
    public DateOrder? Decide(DateOrder? related, ReadContext context)
    {
        if (_example is not var (file, text, line))
        {
            return null;
        }

        if (context.Options.DateOrder is { } given)
        {
            return given != DateOrder.YearFirst && !_dayAndMonthDiffer ? null
                : Fits(given) ? given
                : throw Misfit(file, given);
        }

        var (order, evidence) = Guess(related);
        if (order is null && _dayAndMonthDiffer)
        {
            throw Fits(DateOrder.DayFirst)
                ? file.Fault(
                    $"has the date {Words.Quote(text)} on line {line}, which is ambiguous: no date shows whether the " +
                    $"day or the month comes first. Give {ReadKeys.DateOrder} day-first or " +
                    $"{ReadKeys.DateOrder} month-first.")
                : Misfit(file, DateOrder.DayFirst);
        }

        if (order is not null)
        {
            context.Guesses.Add(
                file, $"the dates are taken with the {Part(order.Value)} first", evidence, ReadKeys.DateOrder);
        }

        return order;
    }

    private static string Part(DateOrder order) => Names.Of(order).Split('-')[0];

    private static InputException Misfit(InputFile file, DateOrder order) => file.Fault(
        $"has dates that do not all have the {Part(order)} first. Check {ReadKeys.DateOrder}, or write "
        + "them as 2024-01-31.");

    private (DateOrder? Order, string Evidence) Guess(DateOrder? related)
    {
        const string OnlyFit = "no other order fits them all";
        const string AsRelated = "that is the order of the data that they belong to";
        List<DateOrder> others = [.. new[] { DateOrder.DayFirst, DateOrder.MonthFirst }.Where(Fits)];

        // A day that is read as a year makes the dates jump by years from row to row.
        var yearIsSmoother = others.TrueForAll(order => 3 * _travel[(int)DateOrder.YearFirst] < _travel[(int)order]);
        if (Fits(DateOrder.YearFirst) && (related == DateOrder.YearFirst || yearIsSmoother))
        {
            return (DateOrder.YearFirst, others.Count == 0 ? OnlyFit
                : yearIsSmoother ? "in any other order they jump by years"
                : AsRelated);
        }

        return others switch
        {
            _ when !_dayAndMonthDiffer => (null, ""),
            [var only] => (only, OnlyFit),
            _ => (related is { } order && others.Contains(order) ? order : null, AsRelated),
        };
    }

    private bool Fits(DateOrder order) => !double.IsNaN(_travel[(int)order]);
}
