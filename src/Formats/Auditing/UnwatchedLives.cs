using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Auditing;

/// <summary>Finds lives that the readings do not bear out.</summary>
internal static class UnwatchedLives
{
    private const int MinAssets = 3;

    /// <summary>Suspect lives are so many times the others, and so many times what was watched of them.</summary>
    private const double Leap = 4;

    /// <summary>One age is well before another if it is under this share of it, and by so many frames.</summary>
    private const double EarlyShare = 0.7, EarlyFrames = 5;

    public static IEnumerable<Caution> In(Fleet fleet, List<Asset> assets) =>
        new[] { FarBeyondTheRecord(fleet, assets), OverBeforeTheReadings(fleet, assets), AfterTheReadings(fleet) }
            .OfType<Caution>();

    private static Caution? FarBeyondTheRecord(Fleet fleet, List<Asset> assets)
    {
        bool IsUnwatched(Asset asset) =>
            Leap * (asset.LastFrame - asset.FrameNumbers.Span[0] + 1) * fleet.Timeline.Interval < asset.Life;
        var byLife = assets.OrderBy(asset => asset.Life).ToList();
        var longest = byLife.FindLastIndex(asset => !IsUnwatched(asset));
        var first = Enumerable.Range(0, byLife.Count).FirstOrDefault(
            i => i > longest && i >= MinAssets && byLife[i].Life >= Leap * byLife[i - 1].Life
                && (longest >= 0 || 2 * i > byLife.Count),
            -1);
        return first < 0 ? null : new Caution(
            $"{Words.Count(byLife.Count - first, "asset")} would have lived "
            + $"{fleet.DescribeLength(byLife[first].Life!.Value)} or more, where no other passes "
            + $"{fleet.DescribeLength(byLife[first - 1].Life!.Value)}.",
            $"The readings cover little of that. Check {Words.Some(byLife[first..].Select(asset => asset.Name))} for a "
            + "mistyped life or date, or a placeholder. An asset that is still running needs its present age, "
            + "with failed = 0.");
    }

    /// <summary>If many streams go on after the life, that is how the data was made, and a sweep says so.</summary>
    private static Caution? OverBeforeTheReadings(Fleet fleet, List<Asset> assets)
    {
        double LastTime(Asset asset) => fleet.Timeline.TimeOf(asset.LastFrame);
        var late = assets.FindAll(asset => LastTime(asset) > asset.Life + fleet.Timeline.Interval);
        var far = late.FindAll(asset => IsEarly(asset.Life!.Value, LastTime(asset), fleet));
        return far.Count == 0 || 5 * late.Count > assets.Count ? null : new Caution(
            $"The readings of {Words.Count(far.Count, "asset")} go on long after its life.",
            $"Check the life of {Words.Some(far.Select(asset => asset.Name))}. A machine that was repaired needs a "
            + $"log, with {ReadKeys.Failures}.");
    }

    /// <summary>A machine that fell silent counts if it failed later, but not for running on.</summary>
    private static Caution? AfterTheReadings(Fleet fleet)
    {
        if (fleet.Runs is not { } runs || fleet.Calendar is null)
        {
            return null;
        }

        var read = fleet.Assets.Index().Where(run => run.Item is { Life: not null, FrameCount: > 0 }).ToList();
        double LastTime(Asset asset) => fleet.Timeline.TimeOf(asset.LastFrame);
        var end = read.Max(run => fleet.StartOf(run.Index) + LastTime(run.Item));
        var late = read.Select(run => run.Item)
            .Where(asset => asset.Failed && IsEarly(LastTime(asset), asset.Life!.Value, fleet)).ToList();
        var silent = read.Count(run => runs[run.Index].End == RunEnd.EndOfData
            && IsEarly(run.Item.Life!.Value, end - fleet.StartOf(run.Index), fleet));
        return Math.Min(late.Count, silent) < MinAssets || 10 * late.Count < read.Count(run => run.Item.Failed)
            ? null
            : new Caution(
                $"{late.Count} failures come long after the machine's last reading, while {silent} other machines "
                + "count as running only until theirs.",
                $"That overstates the risk. They are {Words.Some(late.Select(asset => asset.Name))}. If the log covers "
                + $"the machines that fell silent, give its last day with {ReadKeys.LogTo}.");
    }

    private static bool IsEarly(double age, double other, Fleet fleet) =>
        age < EarlyShare * other && other - age > EarlyFrames * fleet.Timeline.Interval;
}
