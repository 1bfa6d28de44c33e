using System.Globalization;
using System.Numerics.Tensors;
using GridCV.Engine.Options;

namespace GridCV.Engine.Data;

/// <summary>What makes a valid dataset unfit to train on, and what makes it suspect.</summary>
internal static class FleetChecks
{
    public const int MinFailures = 3;

    public static readonly string NoFrameWithinLife =
        "Every asset's life ends before its first frame, so the lives and the frame times are in different units. "
        + $"Set {SweepKey.FrameInterval}.";

    /// <summary>The time factor has a row for every frame number up to the highest, observed or not.</summary>
    private const int MaxFrames = 100_000;

    public static void NeedLives(Dataset dataset) => InputException.ThrowIfAny(
        dataset.Assets.Where(asset => asset.Life is null)
            .Select(asset => $"Asset {asset.Name} has no life. Give every asset one, with {SweepKey.Lives}."));

    public static void ForTraining(Dataset dataset)
    {
        NeedLives(dataset);
        InputException.ThrowIfAny(Faults(dataset));
    }

    public static IEnumerable<string> Notices(Dataset dataset, ProtocolRules rules)
    {
        var timeline = dataset.Timeline;
        var failed = dataset.Assets.Where(asset => asset.Failed).ToList();
        if (failed.Count < dataset.Assets.Count)
        {
            yield return $"{dataset.Assets.Count - failed.Count} of {dataset.Assets.Count} assets have not failed; "
                + "their lives count as lower bounds.";
        }

        if (rules.UsesWholeStreams)
        {
            yield break;
        }

        // Streams that all stop at one early frame say nothing of the unit: they may be a short test of long-lived
        // assets.
        var longest = timeline.TimeOf(dataset.Frames) / dataset.Assets.Max(asset => asset.Life!.Value);
        var late = dataset.Assets.Count(asset => asset.LastFrame > timeline.FrameAt(asset.Life!.Value));
        var tooShort =
            longest < 0.5 && failed.Count(asset => asset.LastFrame < 0.9 * dataset.Frames) * 4 > failed.Count;
        if (tooShort || (longest > 2 && late * 2 > dataset.Assets.Count))
        {
            yield return $"The lives and the frame times look to be in different units: "
                + $"the last frame is at time {timeline.TimeOf(dataset.Frames):G6}, "
                + $"and the longest life is {dataset.Assets.Max(asset => asset.Life):G6}. If the streams run to "
                + $"failure, use {SweepKey.FrameInterval} {LikelyInterval(dataset, failed)}.";
        }
        else if (late > 0)
        {
            yield return $"{late} assets have frames from after their life ended. No prediction is scored "
                + "on those frames.";
        }
    }

    /// <summary>
    /// A stream that runs to failure has a life of just over its last frame number times the interval.
    /// </summary>
    private static string LikelyInterval(Dataset dataset, List<Asset> failed)
    {
        var overall = failed.Max(asset => asset.Life!.Value) / dataset.Frames;
        var tightest = failed.Min(asset => asset.Life!.Value / asset.LastFrame);
        var rounded = (tightest > 0.8 * overall ? tightest : overall).ToString("G2", CultureInfo.InvariantCulture);
        return double.Parse(rounded, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture);
    }

    private static IEnumerable<string> Faults(Dataset dataset)
    {
        var failures = dataset.Assets.Where(asset => asset.Failed).Select(asset => asset.Life).ToList();
        if (failures.Count < MinFailures)
        {
            var found = failures.Count switch
            {
                0 => "All assets are censored: none has",
                1 => "Only one asset has",
                _ => "Only two assets have",
            };
            yield return $"{found} failed. A life distribution cannot be learned from fewer than "
                + $"{MinFailures} failures.";
        }
        else if (failures.TrueForAll(life => life == failures[0]))
        {
            yield return $"The lives are identical: every failure is at {failures[0]}. "
                + $"There is no difference between them to learn. Check {SweepKey.Lives}.";
        }

        if (dataset.Frames > MaxFrames)
        {
            yield return $"The streams reach frame {dataset.Frames}, and the most that can be fitted is {MaxFrames}. "
                + "Use a longer frame interval.";
        }

        foreach (var asset in dataset.Assets.Where(asset => TensorPrimitives.IsInfinityAny(asset.Values.Span)))
        {
            yield return $"Asset {asset.Name} has an infinite value. Mark it as missing, with NaN.";
        }
    }
}
