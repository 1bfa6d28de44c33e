using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Tables;

/// <summary>
/// Evenly spaced points in time, one for each frame. A table's row belongs to the frame of the nearest point.
/// <see cref="TimeGridChooser"/> chooses the grid.
/// </summary>
/// <remarks>
/// When the times are ages, frame k is at k x <see cref="Step"/> + <see cref="Offset"/>: the times 10, 20 and 50 with a
/// step of 10 are frames 1, 2 and 5. When they are dates, each asset's first row is its frame 1.
/// </remarks>
/// <param name="Unit">The unit that dates are counted in; null when the times are numbers.</param>
/// <param name="FromFirstRow">True when each asset's first row is its frame 1.</param>
internal sealed record TimeGrid(TimeUnit? Unit, bool FromFirstRow)
{
    /// <summary>How far, in steps, a time may be from a grid point and still count as on it.</summary>
    public const double Tolerance = 1e-3;

    /// <summary>The time between points, in the time column's unit, or for dates in <see cref="Unit"/>.</summary>
    public double Step { get; init; }

    /// <summary>The time of frame 0, in the same unit.</summary>
    public double Offset { get; init; }

    /// <summary>The ages of the frames, in the lives' unit, which may differ from the time column's.</summary>
    public Timeline Timeline { get; init; }

    /// <summary>What a difference of times is divided by to give steps' units. Dates are held in seconds.</summary>
    public double Scale { get; } = TimeUnits.SecondsIn(Unit);

    /// <summary>The nearest frame to a time. It is 0 for a time before a model's first frame.</summary>
    public int FrameOf(double time, RunSpan run)
    {
        var frame = Math.Floor(Position(time, run.Machine, run.Origin) + 0.5);
        if (frame <= Dataset.MaxFrameNumber)
        {
            // A row soon after a repair is nearest to age 0, where there is no frame.
            return (int)Math.Max(frame, run.Origin is null ? 0 : 1);
        }

        var remedy = FromFirstRow || run.Origin is not null
            ? "or correct the asset's earliest or latest time"
            : $"or {ReadKeys.AgeFromFirstFrame} if the times are not ages";
        throw new InputException(Words.Printable(
            $"Asset {run.Machine.Name} reaches frame {Words.Number(frame)} on a grid with steps of " +
            $"{Words.Number(Step)}, and the limit is {Dataset.MaxFrameNumber:N0}. Give a larger " +
            $"{ReadKeys.TimeStep}, {remedy}."));
    }

    /// <summary>The last frame that is not after the run's end, so that rounding puts no row beyond a life.</summary>
    public int LastFrameOf(RunSpan run) =>
        (int)Math.Clamp(Math.Floor(Position(run.Until, run.Machine, run.Origin) + Tolerance), 1, int.MaxValue);

    /// <summary>The age at a time, in the lives' unit.</summary>
    public double AgeAt(double time, RunSpan run)
    {
        var position = Position(time, run.Machine, run.Origin);
        return ((IsWhole(position) ? Math.Round(position) : position) * Timeline.Interval) + Timeline.Offset;
    }

    /// <summary>The time at which a run of dated rows has the age 0.</summary>
    public double OriginOf(RunSpan run) =>
        run.Origin ?? (run.Machine.Earliest - ((1 + (Timeline.Offset / Timeline.Interval)) * Step * Scale));

    /// <summary>True when every row's time is on a grid point, so that no row is moved.</summary>
    public bool FitsExactly(IEnumerable<Machine> machines) => machines.All(machine => machine.Series.All(
        series => Array.TrueForAll(series.Sorted, time => IsWhole(Position(time, machine, null)))));

    private static bool IsWhole(double position) => Math.Abs(position - Math.Round(position)) <= Tolerance;

    /// <summary>The frame number of a time, before rounding.</summary>
    private double Position(double time, Machine machine, double? origin) =>
        origin is { } start ? ((time - start) / Scale / Step) - (Timeline.Offset / Timeline.Interval)
        : FromFirstRow ? ((time - machine.Earliest) / Scale / Step) + 1
        : (time - Offset) / Step;
}
