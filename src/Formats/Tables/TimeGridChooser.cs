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

    private readonly IReadOnlyList<Machine> _machines;
    private readonly ReadOptions _options;
    private readonly double _earliest;
    private readonly bool _hasSeveralRates;

    /// <summary>The gaps between each asset's successive rows, ascending, in the unit of the grid's step.</summary>
    private readonly double[] _gaps;

    private readonly double? _denseStep;

    /// <summary>What all candidate grids share. It has no step yet.</summary>
    private readonly TimeGrid _template;

    private TimeGridChooser(TableScan scan, ReadContext context)
    {
        _machines = scan.Machines;
        _hasSeveralRates = scan.Rows.Tags.Count > 1;
        _options = context.Options;
        _earliest = _machines.Min(machine => machine.Earliest);

        var gaps = SortedGaps(scan);
        _denseStep = DenseStep(scan, gaps, context);
        var modelClock = ModelClock.Of(scan, gaps, context);
        TimeUnit? unit = scan.AreDates
            ? _options.TimeUnit ?? modelClock?.UnitOfDates() ?? UnitFor(_denseStep is { } step ? [step] : gaps)
            : null;

        // Ages that large, such as revolutions, are only a few steps from 0.
        var areClockNumbers = !scan.AreDates && _earliest > SmallestClockReading
            && (modelClock?.AreClockReadings(_earliest)
                ?? (gaps.Length == 0 || _earliest > 500 * gaps[gaps.Length / 2]));
        modelClock?.CheckNumbers(areClockNumbers);
        _template = new TimeGrid(unit, FromFirstRow: scan.AreDates || areClockNumbers || _options.AgeFromFirstFrame);
        _gaps = Array.ConvertAll(gaps, gap => gap / _template.Scale);
    }

    public static TimeGrid Choose(TableScan scan, ReadContext context)
    {
        var chooser = new TimeGridChooser(scan, context);
        var grid = chooser._denseStep is null && ModelClock.Applies(context)
            ? chooser.FromModel(context.Training!)
            : chooser.FromData();
        if (chooser._earliest < 0 && !grid.FromFirstRow)
        {
            throw new InputException(
                $"The table has the time {Words.Number(chooser._earliest)}, but an age cannot be negative. " +
                $"{ReadKeys.AgeFromFirstFrame} counts from each asset's first row.");
        }

        context.SaveSetting(
            MetadataKeys.TimeStep, grid.Step == grid.Timeline.Interval ? null : grid.Step.ToString("R", null));
        context.SaveSetting(MetadataKeys.TimeUnit, grid.Unit?.ToString());
        return grid;
    }

    /// <summary>
    /// The gaps between rows. Of sensors with their own rates, those of the one with the median rate.
    /// </summary>
    private static double[] SortedGaps(TableScan scan)
    {
        List<double[]> byTag =
        [
            .. scan.Series.GroupBy(series => series.Tag)
                .Select(tag => Sequences.Sorted(tag.SelectMany(series => Sequences.Gaps(series.Sorted))))
                .Where(gaps => gaps.Length > 0).OrderBy(gaps => gaps[gaps.Length / 2]),
        ];
        if (byTag.Count > 0 || scan.AreDates)
        {
            return byTag.Count > 0 ? byTag[(byTag.Count - 1) / 2] : [];
        }

        // Each asset has one row, so the only evidence of a step is how their ages differ.
        return
        [
            .. Sequences.Gaps([.. scan.Machines.Select(machine => machine.Earliest).Append(0).Distinct().Order()])
                .Order(),
        ];
    }

    /// <summary>
    /// For dated rows that are too many to be frames, a round number of seconds that leaves at most 10,000. Else null.
    /// </summary>
    private static double? DenseStep(TableScan scan, double[] gaps, ReadContext context)
    {
        var longest = scan.Machines.Max(machine => machine.Latest - machine.Earliest);
        var isDense = scan.AreDates && context is { Training: null, Options: { TimeStep: null, FrameInterval: null } }
            && scan.Series.Any(series => series.Count > Dataset.MaxFrameNumber / 2)
            && longest / gaps[gaps.Length / 2] >= Dataset.MaxFrameNumber;
        double[] steps = [1, 10, 60, 600, 3600, 6 * 3600, 86_400];
        return isDense ? steps.FirstOrDefault(step => longest / step <= 10_000, steps[^1]) : null;
    }

    /// <summary>The largest unit that is not much longer than the median gap.</summary>
    private static TimeUnit UnitFor(double[] gaps) => Enum.GetValues<TimeUnit>()
        .LastOrDefault(unit => gaps.Length == 0 || gaps[gaps.Length / 2] >= 0.9 * TimeUnits.SecondsIn(unit));

    private static double RoundToDigits(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", null), null);

    private TimeGrid FromModel(TrainingSettings training)
    {
        var timeline = training.Timeline;
        var step = training.TimeStep;
        return _template with { Step = step, Offset = timeline.Offset * step / timeline.Interval, Timeline = timeline };
    }

    private TimeGrid FromData()
    {
        var exact = FindExactGrid();

        // The frame interval has two uses. If the times are in the lives' unit, it is the grid's step. If they only
        // count (1, 2, 3), or are dates of no stated unit, it says how long one step lasts.
        var inLivesUnit = _template.Unit is null ? exact?.Step != 1 : _options.TimeUnit is not null;
        var givenStep =
            _options.TimeStep ?? (_denseStep / _template.Scale) ?? (inLivesUnit ? _options.FrameInterval : null);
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
            : CandidateSteps().Select(WithStep).FirstOrDefault(grid => grid.FitsExactly(_machines));
    }

    /// <summary>
    /// The smallest gap, then its half and its third, since where most rows are missing no two need be neighbours.
    /// Each is tried with few digits first, so that 0.1 is preferred to 0.09999999.
    /// </summary>
    private IEnumerable<double> CandidateSteps() =>
        from divisor in Enumerable.Range(1, _hasSeveralRates ? 1 : 3)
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
        return !multiples.FitsExactly(_machines) && shifted.FitsExactly(_machines) ? shifted : multiples;
    }
}
