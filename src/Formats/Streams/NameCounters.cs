using System.Globalization;
using System.Text.RegularExpressions;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Streams;

/// <summary>The numbers in the names of frames, one of which may count the frames.</summary>
internal sealed partial class NameCounters
{
    private readonly string _example;
    private readonly NameTime? _time;
    private readonly List<Number> _numbers;
    private readonly List<Number> _varying;

    /// <param name="assets">Each asset's names, in natural order. Every name has a digit.</param>
    /// <param name="isRunningCount">True when the user says that the count may start anywhere.</param>
    public NameCounters(List<List<string>> assets, bool isRunningCount)
    {
        // Positions count from the end of a name, since the asset's own name comes first and may have any number of
        // digits in it.
        var runs = assets.ConvertAll(names => names.ConvertAll(name => Digits().Matches(name).Reverse().ToList()));
        var sample = runs.SelectMany(names => names).First();
        _example = assets.SelectMany(names => names).First();
        _numbers = [.. Enumerable.Range(0, runs.SelectMany(names => names).Min(name => name.Count)).Select(at =>
            new Number(sample[at].Index, runs.ConvertAll(names => names.Select(name => Value(name[at])).ToArray())))];
        _varying = _numbers.FindAll(number => number.Values.Exists(own => own.Distinct().Count() > 1));

        // Seconds since 1970 are a running count too.
        _time = NameTime.In(_example);
        _time = isRunningCount && _time?.Kind == NameTimeKind.Unix && _varying.Count <= 1 ? null : _time;
    }

    /// <summary>
    /// The number that varies. If several do, the one after a word such as "frame", or else the only one that always
    /// rises. It is never part of a date or time. Null if there is no such number.
    /// </summary>
    public List<long[]>? Plain()
    {
        var usable = (_varying.Count > 0 ? _varying : _numbers[..1]).FindAll(
            number => !IsInDate(number) && (_varying.Count <= 1 || number.Values.TrueForAll(Rises)));
        var labelled = _varying.FindAll(
            number => CounterWord().IsMatch(_example.AsSpan(0, number.Index)) && !IsInDate(number));
        var counter = labelled is [var one] ? one : usable is [var only] ? only : null;

        // A time that is one number, such as 120s, serves as the counter if nothing else varies.
        return counter is not null && _time?.Covers(counter.Index) == true && (_time.HasDate || _varying.Count > 1)
            ? null
            : counter?.Values;
    }

    /// <summary>
    /// Of several numbers that vary, such as a counter and a time, the only one that mostly goes up by 1 and never
    /// repeats. Null if there is no such number.
    /// </summary>
    public List<long[]>? ByItsSteps() =>
        _varying.FindAll(number => _time?.Covers(number.Index) != true && CountsUp(number.Values)) is [var only]
            ? only.Values
            : null;

    private static bool CountsUp(List<long[]> values)
    {
        var steps = values.SelectMany(own => Sequences.Gaps([.. own.Order().Select(value => (double)value)])).ToList();
        return !steps.Contains(0) && 2 * steps.Count(step => step == 1) >= steps.Count;
    }

    private static bool Rises(long[] numbers) => numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);

    private static long Value(Match digits) =>
        digits.Length <= 18 ? long.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 1L << 60;

    private bool IsInDate(Number number) => _time is { Kind: NameTimeKind.YearFirst } && _time.Covers(number.Index);

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    [GeneratedRegex(
        "(frame|img|image|cycle|step|(?<![a-z])f)[-_ ]?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex CounterWord();

    /// <param name="Index">Where it stands in the first name.</param>
    /// <param name="Values">Its value in each name of each asset.</param>
    private sealed record Number(int Index, List<long[]> Values);
}
