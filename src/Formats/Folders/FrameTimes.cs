using System.Globalization;
using System.Runtime.InteropServices;
using GridCV.Engine;
using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Folders;

/// <summary>Puts frames that were taken on rounds, at uneven times, on one grid of ages.</summary>
/// <param name="Seconds">For each selected asset, the time of each of its frames, in seconds since 1970.</param>
/// <param name="Where">Where the times were found, as in "the times in their names".</param>
internal sealed record FrameTimes(double[][] Seconds, string Where)
{
    /// <summary>A gap shorter than this share of the mean gap is a second shot on the same visit.</summary>
    private const double RetakeShare = 0.02;

    /// <summary>The step is halved at most so often to keep visits apart.</summary>
    private const int MaxHalvings = 3;

    /// <summary>True when the times are in UTC, and not on the plant's own clock.</summary>
    public bool AreUtc { get; init; }

    /// <summary>Each frame's place in the order of time, from 1.</summary>
    public int[] Ranks(int asset)
    {
        var times = Seconds[asset];
        var ranks = new int[times.Length];
        foreach (var (rank, position) in Enumerable.Range(0, times.Length).OrderBy(position => times[position]).Index())
        {
            ranks[position] = rank + 1;
        }

        return ranks;
    }

    /// <summary>Gives ages and dates to a fleet whose frames are numbered by their <see cref="Ranks"/>.</summary>
    public Fleet Place(Fleet fleet, ReadContext context)
    {
        var options = context.Options;
        var zone = options.TimeZone is { } name ? Zone.Named(name) : null;
        var times = Array.ConvertAll(
            Seconds, own => Sequences.Sorted(own.Select(time => AreUtc ? time : zone?.ToUtcLeniently(time) ?? time)));
        var gaps = Sequences.Sorted(times.SelectMany(Sequences.Gaps));
        var shortest = RetakeShare * gaps.DefaultIfEmpty().Average();
        gaps = Array.FindAll(gaps, gap => gap > shortest);
        var usual = gaps.Length > 0 ? gaps[gaps.Length / 2] : IsoDates.Day;
        var unit = options.TimeUnit
            ?? Enum.GetValues<TimeUnit>().LastOrDefault(unit => usual >= 0.9 * TimeUnits.SecondsIn(unit));
        var perUnit = TimeUnits.SecondsIn(unit);
        var interval = options.FrameInterval ?? context.Training?.Timeline.Interval
            ?? Step(times, usual, shortest, perUnit);

        var step = interval * perUnit;
        List<Asset> assets = [.. fleet.Assets.Select((asset, i) => OnGrid(asset, times[i], step))];
        var lost = fleet.Assets.Sum(asset => asset.FrameCount) - assets.Sum(asset => asset.FrameCount);
        if (lost > 0)
        {
            context.Notices.Add(
                $"Left out {Words.Count(lost, "frame")} that a later one of the same asset followed within a step of "
                + $"the grid. A shorter {ReadKeys.FrameInterval} keeps more.");
        }

        context.SaveSetting(MetadataKeys.TimeUnit, unit.ToString());
        context.SaveSetting(MetadataKeys.TimeZone, options.TimeZone);
        context.SaveSetting(MetadataKeys.DatedFrames, "true");
        context.Guesses.Add(
            null,
            $"the frames are placed by {Where}, on a grid of {Words.WithUnit(Words.Number(interval), Names.Of(unit))} "
                + "from each asset's first",
            options.FrameInterval is not null ? "that step was given"
                : context.Training is not null ? "the model has that grid"
                : "that suits the gaps between them",
            ReadKeys.TimeUnit,
            ReadKeys.FrameInterval);
        return fleet with
        {
            Assets = assets,
            Frames = assets.Max(asset => asset.FrameCount > 0 ? asset.LastFrame : 0),
            SourceTimeline = new(interval, 0),
            Unit = unit,
            Calendar = new AssetCalendar(
                Array.ConvertAll(times, own => own.FirstOrDefault(double.NaN) - step),
                perUnit,
                zone is not null ? zone.OffsetAt : AreUtc ? _ => TimeSpan.Zero : null),
        };
    }

    /// <summary>The usual gap as a round number of units, halved while two visits would fall together.</summary>
    private static double Step(double[][] times, double usual, double shortest, double perUnit)
    {
        var gap = usual / perUnit;
        var step = Math.Abs(gap - Math.Round(gap)) <= 0.1 * gap && gap < 100
            ? Math.Round(gap)
            : double.Parse(gap.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        bool Merges(double[] own) => own.Zip(own.Skip(1)).Any(pair => pair.Second - pair.First > shortest
            && NumberAt(pair.First - own[0], step * perUnit) == NumberAt(pair.Second - own[0], step * perUnit));
        for (var halvings = 0; halvings < MaxHalvings && Array.Exists(times, Merges); halvings++)
        {
            step /= 2;
        }

        return step;
    }

    private static double NumberAt(double sinceFirst, double step) => 1 + Math.Round(sinceFirst / step);

    /// <summary>Of frames that fall together the last is kept, since a shot is usually repeated to mend it.</summary>
    private static Asset OnGrid(Asset asset, double[] times, double step)
    {
        var numbers =
            Array.ConvertAll(asset.FrameNumbers.ToArray(), rank => NumberAt(times[rank - 1] - times[0], step));
        if (numbers is [.., > Dataset.MaxFrameNumber])
        {
            throw new InputException(
                $"Asset {Words.Printable(asset.Name)} has frames from {Dates.Format(times[0])} to "
                + $"{Dates.Format(times[^1])}, which is more than {Dataset.MaxFrameNumber:N0} steps. Check the "
                + $"camera's clock, or give {ReadKeys.TimeUnit} and a longer {ReadKeys.FrameInterval}.");
        }

        int[] kept =
            [.. Enumerable.Range(0, numbers.Length).Where(i => i + 1 == numbers.Length || numbers[i + 1] > numbers[i])];
        var values = asset.Values;
        if (kept.Length < numbers.Length)
        {
            // The frames move up within the memory that they were just read into, so that no second copy is held.
            var size = values.Length / numbers.Length;
            var memory = MemoryMarshal.AsMemory(values);
            foreach (var (place, position) in kept.Index())
            {
                asset.Frame(position).CopyTo(memory.Span[(place * size)..]);
            }

            values = values[..(kept.Length * size)];
        }

        return asset.WithFrames(Array.ConvertAll(kept, position => (int)numbers[position]), values);
    }
}
