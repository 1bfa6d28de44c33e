using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Auditing;

/// <summary>
/// Finds failures that were recorded late, so that their streams end in readings of a standstill or of the repaired
/// machine. Such a leap is counted at the end of each stream, and for comparison earlier in it.
/// </summary>
internal static class RunEndings
{
    private const int MaxAssets = 200, MaxChannels = 100, MinFrames = 8, MinHits = 4;

    /// <summary>A leap is this many usual steps from one row to the next.</summary>
    private const double Leap = 6;

    private const double MinShare = 0.15;

    /// <summary>At a standstill most channels fall below this share of their level, or one below the second.</summary>
    private const double LowShare = 0.7, OffShare = 0.1;

    /// <summary>After a repair a channel keeps under this share of what it had drifted from its start.</summary>
    private const double RenewedShare = 0.4;

    private static readonly double[] EarlierShares = [0.6, 0.8];

    private delegate bool Test(Asset asset, int row, int last, List<(int Channel, double Step)> channels);

    public static IEnumerable<Caution> In(Fleet fleet, List<Asset> assets)
    {
        var failed = Samples.Evenly(assets.FindAll(asset => asset.Failed && asset.FrameCount >= MinFrames), MaxAssets);
        if (fleet.Channels is null || failed.Count < MinHits)
        {
            yield break;
        }

        var channels = Samples.Evenly([.. Enumerable.Range(0, fleet.Channels.Count)], MaxChannels)
            .Select(channel => (Channel: channel, Step: UsualStep(failed, channel)))
            .Where(one => one.Step > 0).ToList();
        var remedy = fleet.Runs is null
            ? "Correct their lives."
            : $"Give the times at which the machines stopped, with {ReadKeys.LogTimeColumn}.";
        if (Hits(Stops) is { } stopped)
        {
            yield return new Caution(
                $"{stopped.Count} of {failed.Count} failures come after readings of a standstill.",
                $"The model would only see that a machine has stopped. The readings drop in {Words.Some(stopped)}. "
                + $"{remedy} {ReadKeys.HourMeter} also leaves such rows out.",
                IsLeak: true);
        }
        else if (Hits(IsRenewed) is { } renewed)
        {
            yield return new Caution(
                $"{renewed.Count} of {failed.Count} failures come after the readings have gone back to those of a new "
                + "machine.",
                $"They seem to be recorded after the repair, so a new machine would look about to fail. The readings "
                + $"go back in {Words.Some(renewed)}. {remedy}",
                IsLeak: true);
        }

        List<string>? Hits(Test test)
        {
            int? RowOfLeap(Asset asset, int rows) => Enumerable.Range(0, Math.Max(4, rows / 8))
                .Select(back => (int?)rows - 1 - back)
                .FirstOrDefault(row =>
                    row >= 3 && AgeAt(asset, row.Value) < asset.Life && test(asset, row.Value, rows - 1, channels));
            var hits = failed.Select(asset => (Asset: asset, Row: RowOfLeap(asset, asset.FrameCount)))
                .Where(hit => hit.Row is not null).ToList();
            var earlier = EarlierShares.Average(
                share => failed.Count(asset => RowOfLeap(asset, (int)(share * asset.FrameCount)) is not null));
            return hits.Count >= Math.Max(MinShare * failed.Count, MinHits + (4 * earlier))
                ? hits.ConvertAll(hit => $"{hit.Asset.Name} at age {Words.Figure(AgeAt(hit.Asset, hit.Row!.Value))}")
                : null;
        }

        double AgeAt(Asset asset, int row) => fleet.Timeline.TimeOf(asset.FrameNumbers.Span[row]);
    }

    private static bool Stops(Asset asset, int row, int last, List<(int Channel, double Step)> channels)
    {
        int Falling(double share) => channels.Count(one =>
        {
            double Size(int at) => Math.Abs(asset.Frame(at)[one.Channel]);

            // It must fall below its level when new too, or it has only lost its wear.
            var before = Math.Min(Size(row - 1), Size(0));
            var after = Math.Max(Size(row), Size(last));
            return before - after > Leap * one.Step && after < share * before;
        });
        return (channels.Count > 0 && 2 * Falling(LowShare) >= channels.Count) || Falling(OffShare) > 0;
    }

    private static bool IsRenewed(Asset asset, int row, int last, List<(int Channel, double Step)> channels) =>
        channels.Exists(one =>
        {
            var start = (asset.Frame(0)[one.Channel] + asset.Frame(1)[one.Channel]) / 2;
            double Drift(int at) => Math.Abs(asset.Frame(at)[one.Channel] - start);
            var before = Math.Min(Drift(row - 1), Drift(row - 2));
            return before > Leap * one.Step && Math.Max(Drift(row), Drift(last)) < RenewedShare * before;
        });

    private static double UsualStep(List<Asset> assets, int channel)
    {
        var steps = assets.SelectMany(asset => Enumerable.Range(1, Math.Min(asset.FrameCount - 1, 30))
            .Select(row => Math.Abs(asset.Frame(row)[channel] - asset.Frame(row - 1)[channel])))
            .Where(double.IsFinite).ToList();
        return steps.Count > 0 ? Quantiles.Median(steps) : 0;
    }
}
