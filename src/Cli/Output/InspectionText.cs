using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Workflows;

namespace GridCV.Cli.Output;

/// <summary>The output of <c>inspect</c> for people.</summary>
internal static class InspectionText
{
    private const int MapAssets = 10;
    private const int MapWidth = 60;

    public static string Of(Inspection inspection)
    {
        var fleet = inspection.Fleet;
        var selected = fleet.Assets.Count < fleet.Count ? $" of {fleet.Count:N0}" : "";
        string?[][] lines =
        [
            ["Source", fleet.Source],
            ["Axes", fleet.Axes],
            ["Assets", $"{fleet.Assets.Count:N0}{selected}: {Words.Some(fleet.Assets.Select(asset => asset.Name))}"],
            ["Frame size", $"{fleet.Size}{WindowOf(fleet)}"],
            ["Channels", fleet.Channels is null ? null : Words.Some(fleet.Channels, 12)],
            ["Frames", $"up to {fleet.Frames:N0} per asset, {Times(fleet)}"],
            ["Observed", Observed(inspection)],
            ["Gaps", Gaps(inspection)],
            [
                "Values",
                inspection.ObservedFrames == 0
                    ? null
                    : $"{inspection.Min:G6} to {inspection.Max:G6}, sum {Words.Number(inspection.Sum)}",
            ],
            ["Lives", inspection.Lives.Count == 0 ? null : Lives(inspection)],
        ];
        var facts = TextLayout.Table(
            [.. lines.Where(line => line[1] is not null).Select(line => new[] { line[0]!, line[1]! })]);
        return fleet.Frames > 1 ? $"{facts}\n\n{Map(fleet)}" : facts;
    }

    private static string WindowOf(Fleet fleet) =>
        fleet.Metadata.TryGetValue(MetadataKeys.SourceSize, out var size) ? $", cut down from {size}" : "";

    private static string Times(Fleet fleet) =>
        $"{Words.Number(fleet.Timeline.Interval)} apart, the first at age {Words.Number(fleet.Timeline.TimeOf(1))}";

    private static string Observed(Inspection inspection)
    {
        var fewest = inspection.Fleet.Assets.Min(asset => asset.FrameCount);
        var most = inspection.Fleet.Assets.Max(asset => asset.FrameCount);
        var each = fewest == most ? $"{most:N0}" : $"{fewest:N0} to {most:N0}";
        return $"{Words.GroupedCount(inspection.ObservedFrames, "frame")}, {each} per asset";
    }

    private static string Gaps(Inspection inspection)
    {
        var share = Words.Percent(inspection.Gaps / (double)(inspection.Gaps + inspection.ObservedFrames));
        var frames = inspection.Gaps == 0
            ? null
            : $"{Words.GroupedCount(inspection.Gaps, "frame")} missing before an asset's last ({share})";
        var values = inspection.MissingValues == 0
            ? null
            : $"{Words.GroupedCount(inspection.MissingValues, "single value")} missing";
        return frames is null || values is null ? frames ?? values ?? "none" : $"{frames}; {values}";
    }

    private static string Lives(Inspection inspection) =>
        $"{inspection.Lives[0]:G6} to {inspection.Lives[^1]:G6}, median {inspection.MedianLife:G6}; " +
        $"{inspection.Lives.Count - inspection.Censored:N0} failed, {inspection.Censored:N0} still running" +
        (inspection.Groups == 0 ? "" : $"; {Words.GroupedCount(inspection.Groups, "group")}");

    private static string Map(Fleet fleet)
    {
        var perMark = ((fleet.Frames - 1) / MapWidth) + 1;
        var legend = perMark == 1
            ? "# observed, . missing"
            : $"{perMark} frames to a mark: # all observed, + some, . none";
        var rows = fleet.Assets.Take(MapAssets).Select(asset => new[]
        {
            Words.Printable(asset.Name),
            asset.Life is { } life ? $"{life:G6}{(asset.Failed ? "" : "+")}" : "-",
            Marks(asset, perMark),
        });
        var more = fleet.Assets.Count > MapAssets
            ? $"\n... and {fleet.Assets.Count - MapAssets:N0} more; --select shows others"
            : "";
        return TextLayout.Table([["Asset", "Life", $"Frames ({legend})"], .. rows]) + more;
    }

    private static string Marks(Asset asset, int perMark) => asset.FrameCount == 0 ? "(none)" : string.Concat(
        Enumerable.Range(0, ((asset.LastFrame - 1) / perMark) + 1).Select(mark =>
        {
            var before = mark * perMark;
            var last = Math.Min((mark + 1) * perMark, asset.LastFrame);
            var observed = asset.CountUpTo(last) - asset.CountUpTo(before);
            return observed == last - before ? '#' : observed > 0 ? '+' : '.';
        }));
}
