using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Lives;

/// <summary>Checks each asset's last frames against the end of its life.</summary>
internal static class LifeEnds
{
    public static Fleet Apply(Fleet fleet, ReadContext context)
    {
        var slack = 1e-9 * fleet.Timeline.Interval;
        bool EndsLate(Asset asset) =>
            asset.FrameCount > 0 && fleet.Timeline.TimeOf(asset.LastFrame) > asset.Life + slack;

        List<Asset> assets = [.. fleet.Assets.Select((asset, i) =>
            EndsLate(asset) && fleet.LastRowAges?[i] <= asset.Life + slack && asset.LastFrame > 1
                ? StepBack(asset)
                : asset)];

        // A sweep says this itself.
        if (context.Training is not null && assets.FindAll(EndsLate) is [var first, ..] late)
        {
            context.Notices.Add(
                $"The life ends before the frames do for {Words.Count(late.Count, "asset")}: {first.Name} has the " +
                $"life {Words.Number(first.Life!.Value)} and a frame at " +
                $"{Words.Number(fleet.Timeline.TimeOf(first.LastFrame))}. If the file holds the time left, add " +
                $"{ReadKeys.Remaining}; otherwise check the lives' unit.");
        }

        return fleet with { Assets = assets };
    }

    /// <summary>
    /// Moves a last frame that rounding put after the life one step back, averaging it with any frame there.
    /// </summary>
    private static Asset StepBack(Asset asset)
    {
        var numbers = asset.FrameNumbers.ToArray();
        numbers[^1]--;
        if (numbers is not [.., var previous, var moved] || previous != moved)
        {
            return asset.WithFrames(numbers, asset.Values);
        }

        var last = asset.Frame(numbers.Length - 1);
        var values = asset.Values[..^last.Length].ToArray();
        var target = values.AsSpan(values.Length - last.Length);
        for (var i = 0; i < last.Length; i++)
        {
            target[i] = double.IsNaN(target[i]) ? last[i]
                : double.IsNaN(last[i]) ? target[i]
                : (target[i] + last[i]) / 2;
        }

        return asset.WithFrames(numbers.AsMemory(..^1), values);
    }
}
