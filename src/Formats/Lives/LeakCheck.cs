using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Lives;

/// <summary>
/// Finds channels and attributes that give the life or the failure away (target leakage), by their values. A model
/// that has one scores well in the sweep and fails in service.
/// </summary>
internal static class LeakCheck
{
    private const int FewestAssets = 4;

    public static void Warn(Fleet fleet, ReadContext context)
    {
        List<Asset> assets = [.. fleet.Assets.Where(asset => asset is { Life: not null, FrameCount: > 0 })];
        if (assets.Count < FewestAssets)
        {
            return;
        }

        foreach (var (channel, name) in (fleet.Channels ?? []).Index())
        {
            if (Leak(assets, channel, fleet.Timeline) is { } leak)
            {
                context.Notices.Add(
                    $"The channel {name} {leak}, and assets in service will not show that. Leave it out with " +
                    $"{ReadKeys.Channels}" +
                    (leak.StartsWith("marks", StringComparison.Ordinal)
                        ? $", or take the lives from it with {ReadKeys.FailWhen}, under which an asset without the "
                            + "mark is still running."
                        : "."));
            }
        }

        foreach (var name in assets.SelectMany(asset => asset.Attributes.Keys).Distinct().Order(StringComparer.Ordinal))
        {
            var known = assets.FindAll(asset => asset.Attributes.ContainsKey(name));
            if (LeakOfConstant(known, known.ConvertAll(asset => asset.Attributes[name])) is { } leak)
            {
                context.Notices.Add(
                    $"The attribute {name} {leak}, and assets in service will not show that. Remove its column.");
            }
        }
    }

    private static string? Leak(List<Asset> all, int channel, Timeline timeline)
    {
        // The points are read lazily, and for an ordinary sensor each test ends after a few of them.
        IEnumerable<(double Age, double Value)> Points(Asset asset, int from = 0) =>
            Enumerable.Range(from, asset.FrameCount - from)
                .Select(i => (Age: timeline.TimeOf(asset.FrameNumbers.Span[i]), Value: asset.Frame(i)[channel]))
                .Where(point => !double.IsNaN(point.Value));

        var assets = all.FindAll(asset => Points(asset).Any());
        if (assets.TrueForAll(asset => IsConstant(asset, channel)))
        {
            return LeakOfConstant(assets, assets.ConvertAll(asset => AttributeValue.Of(Points(asset).First().Value)));
        }

        // A countdown is often capped, so only its last values are compared.
        var ends = assets.Where(asset => asset.Failed)
            .SelectMany(asset => Points(asset, Math.Max(asset.FrameCount - 10, 0))
                .Select(point => (point.Age, point.Value, Life: asset.Life!.Value))).ToList();
        if (ends.DistinctBy(point => point.Life).Count() >= FewestAssets)
        {
            if (AreOnALine([.. ends.Select(point => (point.Life - point.Age, point.Value))]))
            {
                return "counts down the time left";
            }

            if (AreOnALine([.. ends.Select(point => (point.Age / point.Life, point.Value))]))
            {
                return "is the share of the life that has passed";
            }
        }

        var isFlag = assets.SelectMany(asset => Points(asset)).DistinctBy(point => point.Value).Take(3).Count() == 2;
        return isFlag && assets.Exists(asset => asset.FrameCount > 2)
            && MarksFailure(assets.ConvertAll(asset => (asset, Points(asset).ToArray())))
            ? "marks the failure: it changes only on an asset's last rows"
            : null;
    }

    /// <summary>
    /// True for a flag that is raised once, at the same time before the end in each asset that has it.
    /// </summary>
    private static bool MarksFailure(List<(Asset Asset, (double Age, double Value)[] Points)> streams)
    {
        var raisedFor = new List<double>();
        foreach (var (asset, points) in streams)
        {
            var change = Array.FindIndex(points, point => point.Value != points[0].Value);
            if (change >= 0 && (!asset.Failed || points[change..].Any(point => point.Value == points[0].Value)))
            {
                return false;
            }

            raisedFor.AddRange(change < 0 ? [] : [points[^1].Age - points[change].Age]);
        }

        return raisedFor.Count >= 2 && raisedFor.Max() - raisedFor.Min() <= 1e-9 * raisedFor.Max();
    }

    private static bool IsConstant(Asset asset, int channel)
    {
        var values = asset.Values.Span;
        var first = double.NaN;
        for (var i = channel; i < values.Length; i += values.Length / asset.FrameCount)
        {
            first = double.IsNaN(first) ? values[i] : first;
            if (values[i] != first && !double.IsNaN(values[i]))
            {
                return false;
            }
        }

        return true;
    }

    private static string? LeakOfConstant(List<Asset> assets, List<AttributeValue> values)
    {
        var pairs =
            assets.Zip(values, (asset, value) => (Life: asset.Life!.Value, asset.Failed, Value: value)).ToList();
        if (pairs.TrueForAll(pair => pair.Value.Number is not null)
            && pairs.DistinctBy(pair => pair.Life).Count() >= FewestAssets
            && AreOnALine([.. pairs.Select(pair => (pair.Life, pair.Value.Number!.Value))]))
        {
            return pairs.TrueForAll(pair => pair.Value.Number == pair.Life)
                ? "equals the life"
                : "is the life in another unit";
        }

        var splitsAlike =
            values.Distinct().Count() == 2 && pairs.DistinctBy(pair => (pair.Failed, pair.Value)).Count() == 2;
        return splitsAlike && pairs.Count >= 6 && pairs.DistinctBy(pair => pair.Failed).Count() == 2
            ? "says which assets failed"
            : null;
    }

    /// <summary>True when Pearson's correlation is so near 1 or -1 that no sensor could have it.</summary>
    private static bool AreOnALine(List<(double X, double Y)> points)
    {
        var meanX = points.Average(point => point.X);
        var meanY = points.Average(point => point.Y);
        var covariance = points.Sum(point => (point.X - meanX) * (point.Y - meanY));
        var spread =
            points.Sum(point => Math.Pow(point.X - meanX, 2)) * points.Sum(point => Math.Pow(point.Y - meanY, 2));
        return spread > 0 && covariance * covariance > 0.9999 * spread;
    }
}
