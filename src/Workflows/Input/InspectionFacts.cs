using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Waveforms;

namespace GridCV.Workflows.Input;

/// <summary>What was read, in words. The terminal and the server's page both show these.</summary>
internal static class InspectionFacts
{
    public static IEnumerable<(string Term, string Value)> Of(Inspection inspection)
    {
        var fleet = inspection.Fleet;
        var selected = fleet.Runs is null && fleet.Assets.Count < fleet.Count ? $" of {fleet.Count:N0}" : "";
        var degrees = fleet.Metadata.ContainsKey(MetadataKeys.Temperatures) ? " degrees Celsius" : "";
        string?[][] lines =
        [
            ["Source", fleet.Source],
            ["Axes", fleet.Axes],
            ["Assets", $"{fleet.Assets.Count:N0}{selected}: {Words.Some(fleet.Assets.Select(asset => asset.Name))}"],
            ["Frame size", $"{fleet.Size}{WindowOf(fleet)}"],
            ["Channels", fleet.Channels is null ? null : Words.Some(fleet.Channels, 12)],
            ["Waveforms", WaveformRecipe.In(fleet.Metadata) is { } recipe ? Waveforms(recipe, fleet) : null],
            ["Frames", $"up to {fleet.Frames:N0} per asset, {Times(fleet)}"],
            ["Observed", Observed(inspection)],
            ["Gaps", Gaps(inspection)],
            [
                "Values",
                inspection.ObservedFrames == 0
                    ? null
                    : $"{inspection.Min:G6} to {inspection.Max:G6}{degrees}, sum {Words.Number(inspection.Sum)}",
            ],
            ["Lives", inspection.Lives.Count == 0 ? null : Lives(inspection)],
            ["Runs", fleet.Runs is { } runs ? Runs(runs) : null],
            ["Unit", fleet.Unit is { } unit ? Names.Of(unit) : null],
        ];
        return lines.Where(line => line[1] is not null).Select(line => (line[0]!, line[1]!));
    }

    private static string Runs(IReadOnlyList<Run> runs)
    {
        var machines = Words.GroupedCount(runs.DistinctBy(run => run.Machine).Count(), "machine");
        var unknown = runs.Count(run => !run.AgeIsKnown);
        return $"{runs.Count:N0} of {machines}: {Ending(RunEnd.Failure):N0} ended in a failure, "
            + $"{Ending(RunEnd.Replacement):N0} in a replacement, {Ending(RunEnd.EndOfData):N0} still running"
            + (unknown > 0 ? $"; {unknown:N0} began at an unknown age" : "");

        int Ending(RunEnd end) => runs.Count(run => run.End == end);
    }

    private static string Waveforms(WaveformRecipe recipe, Fleet fleet) =>
        $"{Words.Some(WaveformRecipe.SensorsIn(fleet.Metadata))} at {Words.Number(recipe.Rate)} Hz, each as the power "
        + $"of {recipe.Bands} bands in dB and a few measures";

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
}
