using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>
/// Chooses the grid for a table's times. The step is the first of these that there is: the model's; the user's; one
/// that puts every time exactly on a grid point; the median gap between rows.
/// </summary>
internal sealed class TimeGridChooser
{
    /// <summary>Times above this are taken as clock readings, such as seconds since 1970, rather than ages.</summary>
    private const double SmallestClockReading = 1e9;

    private readonly IReadOnlyList<AssetRows> _assets;
    private readonly ReadOptions _options;
    private readonly double _earliest;

    /// <summary>The gaps between each asset's successive rows, ascending, in the unit of the grid's step.</summary>
    private readonly double[] _gaps;

    /// <summary>What all candidate grids share. It has no step yet.</summary>
    private readonly TimeGrid _template;

    private TimeGridChooser(AssetTimes times, ReadOptions options)
    {
        _assets = times.Assets;
        _options = options;
        _earliest = _assets.Min(asset => asset.Sorted[0]);

        var gaps = SortedGaps(times);
        TimeUnit? unit = times.AreDates ? options.TimeUnit ?? UnitFor(gaps) : null;
        var areClockReadings = times.AreDates || _assets.All(asset => asset.Sorted[0] > SmallestClockReading);
        _template = new TimeGrid(unit, FromFirstRow: areClockReadings || options.AgeFromFirstFrame);
        _gaps = Array.ConvertAll(gaps, gap => gap / _template.Scale);
    }

    public static TimeGrid Choose(AssetTimes times, ReadContext context)
    {
        var grid = new TimeGridChooser(times, context.Options).Choose(context.Training);
        context.SaveSetting(
            MetadataKeys.TimeStep, grid.Step == grid.Timeline.Interval ? null : grid.Step.ToString("R", null));
        context.SaveSetting(MetadataKeys.TimeUnit, grid.Unit?.ToString());
        TimeGridNotices.Add(grid, times.Assets, context);
        return grid;
    }

    private static double[] SortedGaps(AssetTimes times)
    {
        double[] gaps = [.. times.Assets.SelectMany(asset => Sequences.Gaps(asset.Sorted))];
        if (gaps.Length == 0 && !times.AreDates)
        {
            // Each asset has one row, so the only evidence of a step is how their ages differ.
            gaps = Sequences.Gaps([.. times.Assets.Select(asset => asset.Sorted[0]).Append(0).Distinct().Order()]);
        }

        Array.Sort(gaps);
        return gaps;
    }

    /// <summary>The largest unit that is not much longer than the median gap.</summary>
    private static TimeUnit UnitFor(double[] gaps) => Enum.GetValues<TimeUnit>()
        .LastOrDefault(unit => gaps.Length == 0 || gaps[gaps.Length / 2] >= 0.9 * TimeGrid.SecondsIn(unit));

    private static double RoundToDigits(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", null), null);

    private TimeGrid Choose(TrainingSettings? training)
    {
        if (_earliest < 0 && !_template.FromFirstRow)
        {
            throw new InputException(
                $"The table has the time {Words.Number(_earliest)}, but an age cannot be negative. " +
                $"{ReadKeys.AgeFromFirstFrame} counts from each asset's first row.");
        }

        var overridesModel = _options.TimeStep is not null
            || (_options.FrameInterval is { } interval && interval != training?.Timeline.Interval);
        return training is null || overridesModel ? FromData() : FromModel(training);
    }

    private TimeGrid FromModel(TrainingSettings training)
    {
        var timeline = training.Timeline;
        var step = training.Number(MetadataKeys.TimeStep) is > 0 and var saved ? saved : timeline.Interval;
        return _template with { Step = step, Offset = timeline.Offset * step / timeline.Interval, Timeline = timeline };
    }

    private TimeGrid FromData()
    {
        var exact = FindExactGrid();

        // The frame interval has two uses. If the times are in the lives' unit, it is the grid's step. If they only
        // count (1, 2, 3), or are dates of no stated unit, it says how long one step lasts.
        var inLivesUnit = _template.Unit is null ? exact?.Step != 1 : _options.TimeUnit is not null;
        var givenStep = _options.TimeStep ?? (inLivesUnit ? _options.FrameInterval : null);
        var grid = givenStep is { } step
            ? WithStep(step)
            : exact ?? WithStep(RoundToDigits(_gaps[_gaps.Length / 2], 2));

        var interval = _options.FrameInterval ?? grid.Step;
        var offset = interval == grid.Step ? grid.Offset : grid.Offset * interval / grid.Step;
        return grid with { Timeline = new Timeline(interval, offset) };
    }

    /// <summary>The grid that has every time on one of its points, or null if the times are irregular.</summary>
    private TimeGrid? FindExactGrid()
    {
        if (_gaps.Length == 0)
        {
            return WithStep(1);
        }

        // A smallest gap that fewer than 2% of the gaps share is an accident, and says nothing of the sampling rate.
        var smallestIsRare = _gaps[_gaps.Length / 50] > _gaps[0] * (1 + TimeGrid.Tolerance);
        return smallestIsRare
            ? null
            : CandidateSteps().Select(WithStep).FirstOrDefault(grid => grid.FitsExactly(_assets));
    }

    /// <summary>
    /// The smallest gap, then its half and its third, since where most rows are missing no two need be neighbours.
    /// Each is tried with few digits first, so that 0.1 is preferred to 0.09999999.
    /// </summary>
    private IEnumerable<double> CandidateSteps() =>
        from divisor in Enumerable.Range(1, 3)
        from step in Enumerable.Range(1, 15).Select(digits => RoundToDigits(_gaps[0] / divisor, digits)).Distinct()
        where Math.Abs((step * divisor / _gaps[0]) - 1) <= TimeGrid.Tolerance
        select step;

    /// <summary>
    /// The grid with this step. Its points are the multiples of the step, unless shifting them makes the times fit
    /// exactly, as for 5, 15, 25.
    /// </summary>
    private TimeGrid WithStep(double step)
    {
        if (_template.FromFirstRow)
        {
            return _template with { Step = step };
        }

        // Frames count from 1, so a table that starts at time 0 has its frame 0 one step earlier.
        var multiples = _template with { Step = step, Offset = _earliest >= step / 2 ? 0 : -step };
        var shifted = multiples with { Offset = RoundToDigits((_earliest % step) - step, 12) };
        return !multiples.FitsExactly(_assets) && shifted.FitsExactly(_assets) ? shifted : multiples;
    }
}
