using System.Globalization;
using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Streams;

/// <summary>
/// Takes frame numbers from names such as <c>rig2_frame017</c>, so that a skipped number is a missing frame.
/// </summary>
internal static partial class FrameNumbers
{
    /// <summary>The frame number, from 1, of each name of each asset.</summary>
    /// <param name="assets">Each asset's names, in natural order.</param>
    /// <param name="place">Where the names are, for messages.</param>
    /// <param name="context">The read.</param>
    public static List<int[]> Of(List<List<string>> assets, string place, ReadContext context)
    {
        var unnumbered = assets.SelectMany(names => names).FirstOrDefault(name => !name.Any(char.IsAsciiDigit));
        if (unnumbered is not null && assets.Exists(names => names.Count > 1))
        {
            throw new InputException(
                $"{place}: {Words.Quote(unnumbered)} has no frame number in its name. Number it, or move it away.");
        }

        if (unnumbered is null && FromCounter(assets) is { } counted)
        {
            return FromOne(counted, place, context);
        }

        if (FromDates(assets) is var (dated, step))
        {
            context.Notices.Add(
                $"The names hold dates, so each asset's first is its frame 1, and frames are {step:c} apart.");
            return FromOne(dated, place, context);
        }

        context.Notices.Add(
            "The names hold no frame number, so their order is taken as frames 1, 2, 3... Gaps cannot be seen.");
        return assets.ConvertAll(names => Enumerable.Range(1, names.Count).ToArray());
    }

    /// <summary>
    /// The values of the frame counter in the names; null when there is none. The counter is the number that varies.
    /// If several vary, it is the one after a word such as "frame", or else the only one that always rises. It is
    /// never part of a date.
    /// </summary>
    private static List<long[]>? FromCounter(List<List<string>> assets)
    {
        // Positions count from the end of a name, since the asset's own name comes first and may have any number of
        // digits in it.
        var runs = assets.ConvertAll(names => names.ConvertAll(name => Digits().Matches(name).Reverse().ToList()));
        var example = assets.SelectMany(names => names).First();
        var sample = runs.SelectMany(names => names).First();
        var date = DateAndTime().Match(example);
        var numbers = Enumerable.Range(0, runs.SelectMany(names => names).Min(name => name.Count))
            .Select(at =>
                (sample[at].Index, Values: runs.ConvertAll(names => names.Select(name => Value(name[at])).ToArray())))
            .ToList();
        var varying = numbers.FindAll(number => number.Values.Exists(own => own.Distinct().Count() > 1));
        var usable = (varying.Count > 0 ? varying : numbers[..1])
            .FindAll(number => !InDate(number.Index) && (varying.Count <= 1 || number.Values.TrueForAll(Rises)));
        var labelled =
            varying.FindAll(number => CounterWord().IsMatch(example.AsSpan(0, number.Index)) && !InDate(number.Index));
        return labelled is [var one] ? one.Values : usable is [var only] ? only.Values : null;

        bool InDate(int index) => index >= date.Index && index < date.Index + date.Length;
    }

    /// <summary>Frames on a grid of the usual time between the names' dates, if no two fall together.</summary>
    private static (List<long[]> Numbers, TimeSpan Step)? FromDates(List<List<string>> assets)
    {
        var times = assets.ConvertAll(
            names => names.Select(name => Dates.Parse(DateAndTime().Match(name) is { Success: true } date
                ? date.Result(date.Groups["h"].Success ? "${y}-${mo}-${d} ${h}:${m}:${s}" : "${y}-${mo}-${d}")
                    .TrimEnd(':')
                : "").DayFirst).ToArray());
        var gaps = times.SelectMany(own => Sequences.Gaps([.. own.Order()])).Order().ToList();
        if (gaps is not [> 0, ..] || times.Exists(own => own.Any(double.IsNaN)))
        {
            return null;
        }

        var step = gaps[gaps.Count / 4];
        var numbers = times.Zip(times.Select(own => own.DefaultIfEmpty().Min()), (own, first) =>
            Array.ConvertAll(own, time => 1 + (long)Math.Round((time - first) / step))).ToList();
        return numbers.TrueForAll(own => own.Distinct().Count() == own.Length)
            ? (numbers, TimeSpan.FromSeconds(step))
            : null;
    }

    private static List<int[]> FromOne(List<long[]> numbers, string place, ReadContext context)
    {
        var fromFirst = context.Options.AgeFromFirstFrame;
        var lowest = numbers.SelectMany(own => own).Min();
        var fromZero = !fromFirst && (lowest == 0 || context.Training?[MetadataKeys.FilesCountFromZero] is not null);
        if (fromZero)
        {
            context.SaveSetting(MetadataKeys.FilesCountFromZero, "true");
            context.Notices.Add(
                $"The frames' names count from 0{(lowest == 0 ? "" : " in the model's data")}, so 0 is "
                + "taken as frame 1.");
        }

        if (!fromFirst
            && 2 * numbers.Count(own => own.Length > 1 && own.Min() > (2 * (own.Max() - own.Min())) + 10)
                > numbers.Count)
        {
            context.Notices.Add(
                "Most assets' frame numbers start far from 1. For a camera's running count, give "
                + $"{ReadKeys.AgeFromFirstFrame}.");
        }

        return numbers.ConvertAll(own =>
        {
            var shift = fromFirst && own.Length > 0 ? 1 - own.Min() : fromZero ? 1 : 0;
            return own.All(number => number + shift <= Dataset.MaxFrameNumber)
                ? Array.ConvertAll(own, number => (int)(number + shift))
                : throw new InputException(
                    $"{place} has the frame number {own.Max()}, and the limit is {Dataset.MaxFrameNumber:N0}. " +
                    $"Number the frames from 1, or give {ReadKeys.AgeFromFirstFrame}.");
        });
    }

    private static bool Rises(long[] numbers) => numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);

    private static long Value(Match digits) =>
        digits.Length <= 18 ? long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 1L << 60;

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(
        "(frame|img|image|cycle|step|(?<![a-z])f)[-_ ]?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex CounterWord();

    /// <summary>A date, perhaps with a time. Four digits alone after it are a count, not hours and minutes.</summary>
    [GeneratedRegex(
        "(?<![0-9])(?<y>(19|20)[0-9]{2})[-_.]?(?<mo>[01][0-9])[-_.]?(?<d>[0-3][0-9])([-_ T]?(?<h>[0-2][0-9])" +
        "((?<m>[0-5][0-9])(?<s>[0-5][0-9])|[-_.:h](?<m>[0-5][0-9])([-_.:m](?<s>[0-5][0-9]))?))?(?![0-9])")]
    private static partial Regex DateAndTime();
}
