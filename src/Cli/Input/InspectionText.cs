using GridCV.Engine;
using GridCV.Formats;

namespace GridCV.Cli;

/// <summary>The output of <c>inspect</c> for people.</summary>
internal static class InspectionText
{
    private const int MapAssets = 10;
    private const int MapWidth = 60;

    public static string Of(Inspection seen)
    {
        var fleet = seen.Fleet;
        var selected = fleet.Assets.Count < fleet.Count ? $" of {fleet.Count:N0}" : "";
        string?[][] lines =
        [
            ["Source", fleet.Source],
            ["Axes", fleet.Axes],
            ["Assets", $"{fleet.Assets.Count:N0}{selected}: {Words.Some(fleet.Assets.Select(asset => asset.Name))}"],
            ["Frame size", $"{fleet.Size}{WindowOf(fleet)}"],
            ["Channels", fleet.Channels is null ? null : Words.Some(fleet.Channels, 12)],
            ["Frames", $"up to {fleet.Frames:N0} per asset, {Times(fleet)}"],
            ["Observed", Observed(seen)],
            ["Gaps", Gaps(seen)],
            ["Values", seen.ObservedFrames == 0 ? null : $"{seen.Min:G6} to {seen.Max:G6}, sum {Words.Number(seen.Sum)}"],
            ["Lives", seen.Lives.Count == 0 ? null : Lives(seen)],
        ];
        var facts = Wording.Table([.. lines.Where(line => line[1] is not null).Select(line => new[] { line[0]!, line[1]! })]);
        return fleet.Frames > 1 ? $"{facts}\n\n{Map(fleet)}" : facts;
    }

    private static string WindowOf(Fleet fleet) =>
        fleet.Metadata.TryGetValue(MetadataKeys.SourceSize, out var size) ? $", cut down from {size}" : "";

    private static string Times(Fleet fleet) =>
        $"{Words.Number(fleet.Timeline.Interval)} apart, the first at age {Words.Number(fleet.Timeline.TimeOf(1))}";

    private static string Observed(Inspection seen)
    {
        var (fewest, most) = (seen.Fleet.Assets.Min(asset => asset.FrameCount), seen.Fleet.Assets.Max(asset => asset.FrameCount));
        var each = fewest == most ? $"{most:N0}" : $"{fewest:N0} to {most:N0}";
        return $"{Wording.Count(seen.ObservedFrames, "frame")}, {each} per asset";
    }

    private static string Gaps(Inspection seen)
    {
        var share = Wording.Percent(seen.Gaps / (double)(seen.Gaps + seen.ObservedFrames));
        var frames = seen.Gaps == 0 ? null : $"{Wording.Count(seen.Gaps, "frame")} missing before an asset's last ({share})";
        var values = seen.MissingValues == 0 ? null : $"{Wording.Count(seen.MissingValues, "single value")} missing";
        return frames is null || values is null ? frames ?? values ?? "none" : $"{frames}; {values}";
    }

    private static string Lives(Inspection seen) =>
        $"{seen.Lives[0]:G6} to {seen.Lives[^1]:G6}, median {seen.MedianLife:G6}; " +
        $"{seen.Lives.Count - seen.Censored:N0} failed, {seen.Censored:N0} still running" +
        (seen.Groups == 0 ? "" : $"; {Wording.Count(seen.Groups, "group")}");

    private static string Map(Fleet fleet)
    {
        var perMark = ((fleet.Frames - 1) / MapWidth) + 1;
        var legend = perMark == 1 ? "# observed, . missing" : $"{perMark} frames to a mark: # all observed, + some, . none";
        var rows = fleet.Assets.Take(MapAssets).Select(asset => new[]
        {
            Words.Printable(asset.Name),
            asset.Life is { } life ? $"{life:G6}{(asset.Failed ? "" : "+")}" : "-",
            Marks(asset, perMark),
        });
        var more = fleet.Assets.Count > MapAssets
            ? $"\n... and {fleet.Assets.Count - MapAssets:N0} more; --select shows others"
            : "";
        return Wording.Table([["Asset", "Life", $"Frames ({legend})"], .. rows]) + more;
    }

    private static string Marks(Asset asset, int perMark) => asset.FrameCount == 0 ? "(none)" : string.Concat(
        Enumerable.Range(0, ((asset.LastFrame - 1) / perMark) + 1).Select(mark =>
        {
            var (before, last) = (mark * perMark, Math.Min((mark + 1) * perMark, asset.LastFrame));
            var observed = asset.CountUpTo(last) - asset.CountUpTo(before);
            return observed == last - before ? '#' : observed > 0 ? '+' : '.';
        }));
}
