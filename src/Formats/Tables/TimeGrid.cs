using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Messages;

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
    public double Scale { get; } = SecondsIn(Unit);

    public static double SecondsIn(TimeUnit? unit) =>
        unit switch { TimeUnit.Days => 86_400, TimeUnit.Hours => 3600, TimeUnit.Minutes => 60, _ => 1 };

    /// <summary>
    /// The nearest frame to one of an asset's times. It is 0 for a time before a model's first frame.
    /// </summary>
    public int FrameOf(double time, AssetRows asset)
    {
        var frame = Math.Floor(Position(time, asset) + 0.5);
        if (frame <= Dataset.MaxFrameNumber)
        {
            return (int)Math.Max(frame, 0);
        }

        throw new InputException(Words.Printable(
            $"Asset {asset.Name} reaches frame {Words.Number(frame)} on a grid with steps of {Words.Number(Step)}, " +
            $"and the limit is {Dataset.MaxFrameNumber:N0}. " +
            $"Give a larger {ReadKeys.TimeStep}, or {ReadKeys.AgeFromFirstFrame} if the times are not ages."));
    }

    /// <summary>True when every row's time is on a grid point, so that no row is moved.</summary>
    public bool FitsExactly(IEnumerable<AssetRows> assets) =>
        assets.All(asset => Array.TrueForAll(asset.Sorted, time => IsWhole(Position(time, asset))));

    private static bool IsWhole(double position) => Math.Abs(position - Math.Round(position)) <= Tolerance;

    /// <summary>The frame number of a time, before rounding.</summary>
    private double Position(double time, AssetRows asset) =>
        FromFirstRow ? ((time - asset.Sorted[0]) / Scale / Step) + 1 : (time - Offset) / Step;
}
