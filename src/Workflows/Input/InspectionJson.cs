using System.Text.Json.Nodes;
using GridCV.Formats;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Output;
using GridCV.Formats.Waveforms;

namespace GridCV.Workflows.Input;

/// <summary>The output of <c>inspect --json</c>.</summary>
internal static class InspectionJson
{
    public static JsonObject Of(Inspection inspection) => new()
    {
        ["format"] = JsonOutput.Format,
        ["assets"] = inspection.Fleet.Assets.Count,
        ["frames"] = inspection.Fleet.Frames,
        ["rows"] = inspection.Fleet.Size.Rows,
        ["columns"] = inspection.Fleet.Size.Columns,
        ["observedFrames"] = inspection.ObservedFrames,
        ["sum"] = JsonOutput.Number(inspection.Sum),
        ["min"] = JsonOutput.Number(inspection.Min),
        ["max"] = JsonOutput.Number(inspection.Max),
        ["gaps"] = inspection.Gaps,
        ["missingValues"] = inspection.MissingValues,
        ["assetsWithoutFrames"] = JsonOutput.List(inspection.AssetsWithoutFrames, name => name),
        ["source"] = inspection.Fleet.Source,
        ["axes"] = inspection.Fleet.Axes,
        ["channels"] = inspection.Fleet.Channels is { } channels ? JsonOutput.List(channels, name => name) : null,
        ["frameInterval"] = inspection.Fleet.Timeline.Interval,
        ["timeOffset"] = inspection.Fleet.Timeline.Offset,
        ["lives"] = inspection.Lives.Count == 0 ? null : new JsonObject
        {
            ["min"] = JsonOutput.Number(inspection.Lives[0]),
            ["median"] = JsonOutput.Number(inspection.MedianLife),
            ["max"] = JsonOutput.Number(inspection.Lives[^1]),
            ["censored"] = inspection.Censored,
            ["groups"] = inspection.Groups,
        },
        ["notices"] = JsonOutput.List(inspection.Notices, notice => notice),
        ["cautions"] = JsonOutput.List(inspection.Cautions, caution => caution),
        ["unit"] = inspection.Fleet.Unit is { } unit ? Names.Of(unit) : null,
        ["runs"] = inspection.Fleet.Runs is null
            ? null
            : JsonOutput.List(InspectedRun.In(inspection.Fleet), run => Of(run, inspection.Fleet.Calendar)),
        ["guesses"] = JsonOutput.List(inspection.Guesses, Of),
        ["valueUnit"] = inspection.Fleet.Metadata.GetValueOrDefault(MetadataKeys.Temperatures),
        ["sampleRate"] = WaveformRecipe.In(inspection.Fleet.Metadata)?.Rate,
    };

    private static JsonObject Of(InspectedRun run, AssetCalendar? calendar) => new()
    {
        ["asset"] = run.Asset.Name,
        ["machine"] = run.Run.Machine,
        ["run"] = run.Run.Number,
        ["life"] = JsonOutput.Number(run.Asset.Life),
        ["endedBy"] = Names.Of(run.Run.End),
        ["ageIsKnown"] = run.Run.AgeIsKnown,
        ["start"] = run.Start is { } start ? calendar?.Format(start) : null,
        ["end"] = run.End is { } end ? calendar?.Format(end) : null,
    };

    private static JsonObject Of(Guess guess) => new()
    {
        ["file"] = guess.File,
        ["decision"] = guess.Decision,
        ["evidence"] = guess.Evidence,
        ["options"] = JsonOutput.List(guess.OptionKeys, key => key),
    };
}
