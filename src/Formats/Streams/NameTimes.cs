using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Streams;

/// <summary>The times in the names of all assets' frames, in seconds.</summary>
internal sealed class NameTimes(NameTime example, List<double[]> times)
{
    public NameTimeKind Kind => example.Kind;

    public bool HaveDates => example.HasDate;

    public IReadOnlyList<double[]> Seconds => times;

    /// <summary>The lower quartile of the gaps, since some are longer by missing frames. Null if any is zero.</summary>
    public double? UsualStep =>
        times.SelectMany(own => Sequences.Gaps([.. own.Order()])).Order().ToList() is [> 0, ..] gaps
            ? gaps[gaps.Count / 4]
            : null;

    /// <summary>Null unless every name has a time, and all are of one kind.</summary>
    public static NameTimes? Of(List<List<string>> assets, string place, ReadContext context)
    {
        if (NameTime.In(assets.SelectMany(names => names).First()) is not { } example)
        {
            return null;
        }

        var found = assets.ConvertAll(names => names.ConvertAll(NameTime.In));
        List<double[]>? Read(DateOrder order)
        {
            var seconds = found.ConvertAll(
                own => own.Select(time => time?.Kind == example.Kind ? time.Seconds(order) : double.NaN).ToArray());
            return seconds.Exists(own => own.Any(double.IsNaN)) ? null : seconds;
        }

        var given = context.Options.DateOrder ?? context.Training?.Choice<DateOrder>(MetadataKeys.DateOrder);
        var dayFirst = given == DateOrder.MonthFirst ? null : Read(DateOrder.DayFirst);
        var monthFirst = given == DateOrder.DayFirst ? null : Read(DateOrder.MonthFirst);
        if (dayFirst is null || monthFirst is null
            || dayFirst.SelectMany(own => own).SequenceEqual(monthFirst.SelectMany(own => own)))
        {
            return (dayFirst ?? monthFirst) is { } seconds ? new NameTimes(example, seconds) : null;
        }

        // The order of day and month does not matter to frames that have a counter.
        return context.Options.TimeUnit is null && new NameCounters(assets, isRunningCount: false).Plain() is not null
            ? null
            : throw new InputException(
                $"{place} has the date {Words.Quote(example.Match.Value)} in a name, which is ambiguous. Give "
                + $"{ReadKeys.DateOrder} day-first or {ReadKeys.DateOrder} month-first.");
    }

    /// <summary>The nearest points of a grid; null if two frames fall together.</summary>
    public List<long[]>? OnGrid(double step)
    {
        var numbers = times.ConvertAll(own =>
        {
            var origin = Kind == NameTimeKind.Elapsed ? 0 : own.DefaultIfEmpty().Min();
            var first = Kind == NameTimeKind.Elapsed ? 0 : 1;
            return Array.ConvertAll(own, time => first + (long)Math.Min(Math.Round((time - origin) / step), 1L << 60));
        });
        return numbers.TrueForAll(own => own.Distinct().Count() == own.Length) ? numbers : null;
    }

    /// <summary>The dates of ages on such a grid, whose first frame is one step old. Null without dates.</summary>
    public AssetCalendar? Calendar(double step, double secondsPerUnit) => HaveDates
        ? new AssetCalendar(
            times.ConvertAll(own => own.DefaultIfEmpty(double.NaN).Min() - step),
            secondsPerUnit,
            Kind == NameTimeKind.Unix ? _ => TimeSpan.Zero : null)
        : null;

    /// <summary>Each frame's place in the order of time, from 1.</summary>
    public List<long[]> Ranks() => times.ConvertAll(own =>
    {
        var ranks = new long[own.Length];
        foreach (var (rank, position) in Enumerable.Range(0, own.Length).OrderBy(position => own[position]).Index())
        {
            ranks[position] = rank + 1;
        }

        return ranks;
    });

    /// <summary>
    /// True when a counter repeats or goes back as time goes on, as when it starts anew each day or after 9999. A clock
    /// goes back an hour in autumn, but the counter then moves on by little.
    /// </summary>
    public bool Contradict(List<long[]> counts) => HaveDates && Steps(counts).Any(step =>
        (step.Counts == 0 && step.Seconds != 0) || step.Seconds < -3600 || (step.Seconds < 0 && step.Counts > 100));

    /// <summary>True when one count sometimes lasts half as long again as it usually does.</summary>
    public bool AreUneven(List<long[]> counts) => Kind != NameTimeKind.TimeOfDay
        && Steps(counts).Where(step => step.Counts > 0).Select(step => step.Seconds / step.Counts).Order().ToList()
            is [_, ..] rates
        && rates[rates.Count / 2] is > 0 and var usual && rates[^1] > 1.5 * usual;

    /// <summary>How the counter and the time change from each frame to the next, in the counter's order.</summary>
    private IEnumerable<(long Counts, double Seconds)> Steps(List<long[]> counts) => counts.Zip(times).SelectMany(own =>
    {
        var frames = own.First.Zip(own.Second).Order().ToList();
        return frames.Zip(
            frames.Skip(1), (before, after) => (after.First - before.First, after.Second - before.Second));
    });
}
