using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Tables;

/// <summary>Tells the user how a table's times became frames.</summary>
internal static class TimeGridNotices
{
    public static void Add(TimeGrid grid, IReadOnlyList<AssetRows> assets, ReadContext context)
    {
        var notices = context.Notices;
        var unit = grid.Unit?.ToString().ToLowerInvariant();
        var step = Words.Number(grid.Step) + (unit is null ? "" : $" {(grid.Step == 1 ? unit[..^1] : unit)}");
        var isRescaled = grid.Timeline.Interval != grid.Step;
        if (grid.FromFirstRow && (unit is not null || !context.Options.AgeFromFirstFrame))
        {
            notices.Add(
                "The times are clock readings, so each asset's first row is its frame 1, and frames " +
                $"are {step} apart." +
                (unit is null || isRescaled
                    ? ""
                    : $" Ages and lives are in {unit}; {ReadKeys.TimeUnit} says otherwise."));
        }
        else if (!grid.FromFirstRow && assets.All(StartsLate))
        {
            notices.Add(
                $"Every asset's times start far from 0. If they are not ages, give {ReadKeys.AgeFromFirstFrame}.");
        }

        if (!grid.FitsExactly(assets))
        {
            notices.Add(
                $"The times are irregular, so each row goes to the nearest point of a grid with steps of {step}, " +
                "and rows that meet there are averaged." +
                (context.Training is null ? $" {ReadKeys.TimeStep} sets the step." : ""));
        }
        else if (grid.Step != 1 && !grid.FromFirstRow && context is { Options.FrameInterval: null, Training: null })
        {
            notices.Add($"The times are {step} apart, which is taken as the frame interval.");
        }

        if (isRescaled)
        {
            notices.Add(
                $"A step of {step} in the time column is one frame, and lasts " +
                $"{Words.Number(grid.Timeline.Interval)} in the lives' unit.");
        }
    }

    private static bool StartsLate(AssetRows asset) =>
        asset.Sorted.Length > 2 && asset.Sorted[0] > 0.9 * asset.Sorted[^1];
}
