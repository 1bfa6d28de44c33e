using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Streams;

/// <summary>The frame numbers of the names of each asset.</summary>
/// <param name="Numbers">The numbers, from 1.</param>
/// <param name="Interval">The time between frames, if it was taken from the names.</param>
/// <param name="Calendar">The dates of all the assets, if the frames were placed by them.</param>
internal sealed record FrameNumbering(List<int[]> Numbers, double? Interval = null, AssetCalendar? Calendar = null);

/// <summary>
/// Takes frame numbers from the counter or the time in names such as <c>rig2_frame017</c> or
/// <c>IR_0457_20240131_080000</c>, so that a skipped number is a missing frame.
/// </summary>
internal sealed class FrameNumbers(string place, ReadContext context)
{
    /// <param name="assets">Each asset's names, in natural order.</param>
    /// <param name="place">Where the names are, for messages.</param>
    /// <param name="context">The read.</param>
    /// <param name="unit">Has the frames placed by their times, whatever their counter, with ages in this unit.</param>
    public static FrameNumbering Of(
        List<List<string>> assets, string place, ReadContext context, TimeUnit? unit = null)
    {
        var unnumbered = assets.SelectMany(names => names).FirstOrDefault(name => !name.Any(char.IsAsciiDigit));
        if (unnumbered is not null && assets.Exists(names => names.Count > 1))
        {
            throw new InputException(
                $"{place}: {Words.Quote(unnumbered)} has no frame number in its name. Number it, or move it away.");
        }

        var numbers = new FrameNumbers(place, context);
        var times = NameTimes.Of(assets, place, context);
        if (unit is { } given && times is not null)
        {
            return numbers.InUnit(times, given);
        }

        var counters = unnumbered is null ? new NameCounters(assets, context.Options.AgeFromFirstFrame) : null;
        return new(numbers.FromOne(numbers.Choose(counters, times) ?? numbers.InOrder(assets, times)));
    }

    /// <summary>
    /// True when the names count each asset's own frames. A camera's count runs on from one asset to the next, and so
    /// starts far from 1 or never gives two assets the same number.
    /// </summary>
    public static bool AreCounted(List<List<string>> assets) =>
        assets.SelectMany(names => names).All(name => name.Any(char.IsAsciiDigit))
        && new NameCounters(assets, isRunningCount: false) is var counters
        && (counters.Plain() ?? counters.ByItsSteps()) is { } counts && !AreRunningCounts(counts)
        && (counts.Count == 1 || counts.SelectMany(own => own).CountBy(count => count).Any(count => count.Value > 1));

    private static bool AreRunningCounts(List<long[]> numbers) =>
        2 * numbers.Count(own => own.Length > 1 && own.Min() > (2 * (own.Max() - own.Min())) + 10) > numbers.Count;

    private static long[] FromFirst(long[] counts)
    {
        var first = counts.DefaultIfEmpty().Min();
        return Array.ConvertAll(counts, count => count + 1 - first);
    }

    private List<long[]>? Choose(NameCounters? counters, NameTimes? times)
    {
        List<long[]>? Checked(List<long[]>? counts) =>
            counts is null || times?.Contradict(counts) == true ? null : counts;

        if (Checked(counters?.Plain()) is { } plain)
        {
            NoteCounter(plain, times, "no other number in them counts up");
            return plain;
        }

        // A date with the year first is surer than a counter that has to be told from other numbers by its steps.
        if (times?.Kind == NameTimeKind.YearFirst && OnUsualStep(times) is { } dated)
        {
            return dated;
        }

        if (Checked(counters?.ByItsSteps()) is not { } counted)
        {
            return times is null ? null : OnUsualStep(times);
        }

        NoteCounter(counted, times, "no other number in them goes up in steps of 1");
        var startsAnew =
            AreRunningCounts(counted) || counted.TrueForAll(own => own.Length == 0 || own.Max() == own.Length - 1);
        return startsAnew ? counted.ConvertAll(FromFirst) : counted;
    }

    private void NoteCounter(List<long[]> counts, NameTimes? times, string evidence)
    {
        const string Decision = "the frames are numbered by the counter in their names";
        if (times?.AreUneven(counts) == true)
        {
            context.Guesses.Add(
                null, $"{Decision}, though the times there are not evenly spaced", evidence, ReadKeys.TimeUnit);
        }
        else
        {
            context.Guesses.AddRoutine(null, Decision, evidence, times is null ? [] : [ReadKeys.TimeUnit]);
        }
    }

    /// <summary>Frames on a grid of the usual time between the names, if no two fall together.</summary>
    private List<long[]>? OnUsualStep(NameTimes times)
    {
        if (times.UsualStep is not { } step || times.OnGrid(step) is not { } numbers)
        {
            return null;
        }

        var first = times.Kind == NameTimeKind.Elapsed ? "" : ", from each asset's first";
        context.Guesses.Add(
            null,
            $"the frames are placed by the times in their names, {TimeSpan.FromSeconds(step):c} apart{first}",
            "no counter there gives their order",
            ReadKeys.TimeUnit,
            ReadKeys.FrameInterval);
        return numbers;
    }

    private FrameNumbering InUnit(NameTimes times, TimeUnit unit)
    {
        var seconds = TimeUnits.SecondsIn(unit);
        var interval = context.Options.FrameInterval ?? context.Training?.Timeline.Interval
            ?? (times.UsualStep ?? seconds) / seconds;
        var numbers = times.OnGrid(interval * seconds) ?? throw new InputException(
            $"{place} has frames that fall together on a grid of {Words.Number(interval)} {Names.Of(unit)}. Give a "
            + $"shorter {ReadKeys.FrameInterval}, or keep one file for each time.");
        context.SaveSetting(MetadataKeys.TimeUnit, unit.ToString());
        context.Guesses.Add(
            null,
            $"the frames are placed by the times in their names, {Words.Number(interval)} {Names.Of(unit)} apart",
            "a unit of time was given",
            ReadKeys.FrameInterval);
        return new(FromOne(numbers), interval, times.Calendar(interval * seconds, seconds));
    }

    private List<long[]> InOrder(List<List<string>> assets, NameTimes? times)
    {
        context.Guesses.Add(
            null,
            "the order of the names is taken as frames 1, 2, 3..., so that gaps cannot be seen",
            "they hold no frame number");
        return times is { HaveDates: true }
            ? times.Ranks()
            : assets.ConvertAll(names => names.Select((_, position) => position + 1L).ToArray());
    }

    private List<int[]> FromOne(List<long[]> numbers)
    {
        var fromFirst = context.Options.AgeFromFirstFrame;
        var lowest = numbers.SelectMany(own => own).Min();
        var fromZero = !fromFirst && (lowest == 0 || context.Training?[MetadataKeys.FilesCountFromZero] is not null);
        if (fromZero)
        {
            context.SaveSetting(MetadataKeys.FilesCountFromZero, "true");
            context.Guesses.Add(
                null,
                "0 is taken as frame 1",
                $"the frames' names count from 0{(lowest == 0 ? "" : " in the model's data")}",
                ReadKeys.AgeFromFirstFrame);
        }

        if (!fromFirst && AreRunningCounts(numbers))
        {
            context.Guesses.Add(
                null,
                "the frames' numbers are taken as their ages, though most start far from 1, as a camera's count does",
                "nothing says that they are such a count",
                ReadKeys.AgeFromFirstFrame);
        }

        return numbers.ConvertAll(own =>
        {
            var shift = fromFirst && own.Length > 0 ? 1 - own.Min() : fromZero ? 1 : 0;
            var remedy = own.Length > 0 && own.Max() - own.Min() < Dataset.MaxFrameNumber
                ? $"Number the frames from 1, or give {ReadKeys.AgeFromFirstFrame}"
                : "Number the frames from 1, in smaller steps";
            return own.All(number => number + shift <= Dataset.MaxFrameNumber)
                ? Array.ConvertAll(own, number => (int)(number + shift))
                : throw new InputException(
                    $"{place} has the frame number {own.Max()}, and the limit is "
                    + $"{Dataset.MaxFrameNumber:N0}. {remedy}.");
        });
    }
}
