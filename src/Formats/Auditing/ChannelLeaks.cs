using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using MathNet.Numerics.Statistics;

namespace GridCV.Formats.Auditing;

/// <summary>
/// Finds channels that give the life or the failure away (target leakage), by their values. A model that has one scores
/// well in the sweep and fails in service.
/// </summary>
internal static class ChannelLeaks
{
    private const int MinAssets = 4, MaxAssets = 40;

    /// <summary>Each asset gives so many of its last rows, and as many spread over its stream.</summary>
    private const int Rows = 10;

    private const string Marks = "marks the failure: it changes only on an asset's last rows";

    public static IEnumerable<Caution> In(Fleet fleet, List<Asset> assets)
    {
        var timeline = fleet.Timeline;
        var failed = Samples.Evenly(assets.FindAll(asset => asset.Failed), MaxAssets);
        foreach (var (channel, name) in (assets.Count < MinAssets ? [] : fleet.Channels ?? []).Index())
        {
            var leak = assets.TrueForAll(asset => !Varies(asset, channel))
                ? AttributeLeaks.LeakOf(assets, asset => ConstantOf(asset, channel))
                : OfTimeLeft(failed.ConvertAll(asset => PointsOf(asset, channel, timeline)), timeline.Interval)
                    ?? (MarksFailure(assets, channel, timeline) ? Marks : null);
            if (leak is not null)
            {
                yield return new Caution(
                    $"The channel {name} {leak}, and assets in service will not show that.",
                    $"Leave it out with {ReadKeys.Channels}" + (leak == Marks
                        ? $", or take the lives from it with {ReadKeys.FailWhen}, under which an asset without the "
                            + "mark is still running."
                        : "."),
                    IsLeak: true);
            }
        }
    }

    private static string? OfTimeLeft(List<Point[]> streams, double step)
    {
        streams.RemoveAll(stream => stream.Length == 0);
        List<Point> points = [.. streams.SelectMany(stream => stream)];
        double[] lives = [.. streams.Select(stream => stream[0].Life).Distinct()];
        var varying = streams.Count(stream => stream.Any(point => point.Value != stream[0].Value));
        if (lives.Length < MinAssets || lives.Max() - lives.Min() <= 4 * step || varying < 0.8 * streams.Count)
        {
            return null;
        }

        var values = points.ConvertAll(point => point.Value);
        if (values.Distinct().Skip(2).Any()
            && Math.Abs(Correlation.Pearson(points.Select(point => point.Age / point.Life), values)) > 0.99995)
        {
            return "is the share of the life that has passed";
        }

        // A sensor may follow the time left closely, but it cannot do so without error, nor from the first reading on.
        var atStart = Correlation.Spearman(streams.Select(one => one[0].Value), streams.Select(one => one[0].Left));
        var startTogether = streams.TrueForAll(stream => stream[0].Age < 0.2 * stream[0].Life);
        var isKnownFromStart = lives.Length >= 2 * MinAssets && startTogether && Math.Abs(atStart) > 0.9
            && Math.Abs(Correlation.Spearman(values, points.Select(point => point.Left))) > 0.95;
        return !IsInOrder(points, 1, step) && !IsInOrder(points, -1, step) && !isKnownFromStart ? null
            : values.Distinct().Skip(2).Any() ? "counts down the time left"
            : Marks;
    }

    /// <summary>Whether the time left never falls by more than a step while the value moves one way.</summary>
    private static bool IsInOrder(List<Point> points, int direction, double step)
    {
        var longest = double.NegativeInfinity;
        foreach (var point in points.OrderBy(point => direction * point.Value).ThenBy(point => point.Left))
        {
            longest = Math.Max(longest, point.Left);
            if (point.Left < longest - (1.001 * step))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// True for a flag that is raised once, at the same time before the end in each asset that has it.
    /// </summary>
    private static bool MarksFailure(List<Asset> assets, int channel, Timeline timeline)
    {
        // The values are read lazily, and for an ordinary sensor this ends after a few of them.
        var values = assets.SelectMany(asset => All(asset, channel, timeline)).DistinctBy(point => point.Value);
        if (values.Take(3).Count() != 2 || !assets.Exists(asset => asset.FrameCount > 2))
        {
            return false;
        }

        var raisedFor = new List<double>();
        foreach (var asset in assets)
        {
            Point[] points = [.. All(asset, channel, timeline)];
            var change = Array.FindIndex(points, point => point.Value != points[0].Value);
            if (change >= 0 && (!asset.Failed || points[change..].Any(point => point.Value == points[0].Value)))
            {
                return false;
            }

            raisedFor.AddRange(change < 0 ? [] : [points[^1].Age - points[change].Age]);
        }

        return raisedFor.Count >= 2 && raisedFor.Max() - raisedFor.Min() <= 1e-9 * raisedFor.Max();
    }

    private static Point[] PointsOf(Asset asset, int channel, Timeline timeline)
    {
        var count = asset.FrameCount;
        var rows = Enumerable.Range(0, Rows).SelectMany(i => new[] { i * count / Rows, Math.Max(0, count - 1 - i) });
        return [.. At(rows.Distinct().Order(), asset, channel, timeline).Where(point => point.Left >= 0)];
    }

    private static IEnumerable<Point> All(Asset asset, int channel, Timeline timeline) =>
        At(Enumerable.Range(0, asset.FrameCount), asset, channel, timeline);

    private static IEnumerable<Point> At(IEnumerable<int> rows, Asset asset, int channel, Timeline timeline) => rows
        .Select(row =>
            new Point(timeline.TimeOf(asset.FrameNumbers.Span[row]), asset.Life!.Value, asset.Frame(row)[channel]))
        .Where(point => double.IsFinite(point.Value));

    private static bool Varies(Asset asset, int channel) =>
        All(asset, channel, new Timeline(1, 0)).DistinctBy(point => point.Value).Skip(1).Any();

    private static AttributeValue ConstantOf(Asset asset, int channel) =>
        All(asset, channel, new Timeline(1, 0)).Select(point => AttributeValue.Of(point.Value)).FirstOrDefault();

    private readonly record struct Point(double Age, double Life, double Value)
    {
        public double Left => Life - Age;
    }
}
