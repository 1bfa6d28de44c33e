using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Tables;

/// <summary>
/// Checks that a table counts time as the model's training data did: in dates, ages or clock readings.
/// </summary>
/// <param name="scan">The table.</param>
/// <param name="gaps">The gaps between its rows, ascending.</param>
/// <param name="training">How the training data was read.</param>
/// <param name="context">The read.</param>
internal sealed class ModelClock(TableScan scan, double[] gaps, TrainingSettings training, ReadContext context)
{
    private readonly Table _table = scan.Rows.Tables[0];
    private readonly TimeUnit? _modelUnit = training.Choice<TimeUnit>(MetadataKeys.TimeUnit);

    /// <summary>True when the table goes on a model's grid, which the user has not overruled.</summary>
    public static bool Applies(ReadContext context) => context is { Training: { } training, Options.TimeStep: null }
        && (context.Options.FrameInterval ?? training.Timeline.Interval) == training.Timeline.Interval;

    public static ModelClock? Of(TableScan scan, double[] gaps, ReadContext context) =>
        Applies(context) ? new ModelClock(scan, gaps, context.Training!, context) : null;

    /// <summary>For a model whose times were numbers, the unit in which the dates are one of its steps apart.</summary>
    public TimeUnit? UnitOfDates()
    {
        if (gaps.Length == 0)
        {
            return null;
        }

        double[] usual = [gaps[gaps.Length / 2], gaps[0]];
        foreach (var unit in Enum.GetValues<TimeUnit>())
        {
            if (usual.Any(gap => Math.Abs((gap / TimeUnits.SecondsIn(unit) / training.TimeStep) - 1) < 0.1))
            {
                context.Guesses.Add(
                    null,
                    $"the model's times, which were numbers and not dates, are taken to be in {Names.Of(unit)}",
                    "the dates are then one of its steps apart",
                    ReadKeys.TimeUnit);
                return unit;
            }
        }

        throw _table.File.Fault(
            $"has dates, but the model's times were numbers, {Words.Number(training.TimeStep)} apart. Say what they " +
            $"counted with {ReadKeys.TimeUnit}, or give the ages as numbers.");
    }

    /// <summary>
    /// Whether large numbers are far beyond any age that the model has seen. Null if that is not known.
    /// </summary>
    public bool? AreClockReadings(double earliest) =>
        training.LongestLife is { } life ? earliest > 20 * life * training.TimeStep / training.Timeline.Interval : null;

    /// <summary>Refuses numbers that cannot be in the model's unit.</summary>
    public void CheckNumbers(bool areClockReadings)
    {
        if (scan.AreDates)
        {
            return;
        }

        var column = Math.Max(_table.Time, _table.Meter);
        var stated = column < 0 ? null : TimeUnits.SecondsInHeader(_table.NameOf(column));
        if (areClockReadings && gaps.Length > 0 && gaps[0] > 30 * training.TimeStep)
        {
            throw _table.File.Fault(
                $"has clock readings that are {Words.Number(gaps[0])} or more apart, but the model's times were " +
                $"{Words.Number(training.TimeStep)} apart. Give the times in the model's unit, or as dates with " +
                $"{ReadKeys.TimeUnit}.");
        }

        if (_modelUnit is { } unit && stated is not null && stated != TimeUnits.SecondsIn(unit))
        {
            throw _table.File.Fault(
                $"has the times in {_table.Describe(column)}, but the model counts in {Names.Of(unit)}. Convert "
                + "them, or give dates.");
        }

        if (_modelUnit is not null)
        {
            context.Guesses.Add(
                null,
                $"the times are taken as ages in {Names.Of(_modelUnit.Value)}",
                "the model counted its dates in that unit");
        }
    }
}
