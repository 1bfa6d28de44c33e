using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.NumPy;
using GridCV.Formats.Options;
using GridCV.Formats.Parquet;
using GridCV.Formats.Text;

namespace GridCV.Formats.Reading;

/// <summary>
/// Checks that the options had their effect. One that says what the data is and was not followed is an error, and one
/// that the data has no use for gets a notice.
/// </summary>
internal static class OptionUse
{
    /// <param name="fleet">The data.</param>
    /// <param name="file">Its file; null for a folder.</param>
    /// <param name="context">The read.</param>
    public static void Check(Fleet fleet, InputFile? file, ReadContext context)
    {
        var options = context.Options;
        var isTable = fleet.LastRows is not null;
        bool WasSaved(string key) => fleet.Metadata.ContainsKey(key);

        (bool IsIgnored, OptionKey Option)[] aboutTables =
        [
            (options.Layout == DataLayout.Table, ReadKeys.Layout),
            (options.AssetColumn is not null && !WasSaved(MetadataKeys.AssetColumn), ReadKeys.AssetColumn),
            (options.TimeColumn is not null && !WasSaved(MetadataKeys.TimeColumn), ReadKeys.TimeColumn),
            (options.HourMeter is not null, ReadKeys.HourMeter),
            (options.TagColumn is not null, ReadKeys.TagColumn),
            (options.ValueColumn is not null, ReadKeys.ValueColumn),
        ];
        if (!isTable && Array.Find(aboutTables, one => one.IsIgnored) is (true, var ignored))
        {
            throw new InputException(
                $"{ignored}{(ignored == ReadKeys.Layout ? " table" : "")} is for a sensor table, but the data is "
                + $"{fleet.Source}, with frames of {fleet.Size}. Leave it out, or give the readings as a table.");
        }

        // A model's own settings come back as options, and need no notice.
        var hasGrid = isTable || WasSaved(MetadataKeys.PlacedByTimes);
        var isOwn = context.Training is null;
        var lacksDates = isOwn && fleet.Calendar is null && !WasSaved(MetadataKeys.TimeUnit);
        var isOneArray = file?.Format is TextFormat or ParquetFormat or NpyFormat;
        (bool IsIgnored, OptionKey Option, string Reason)[] others =
        [
            (options.Axes is not null && isTable, ReadKeys.Axes, "the data is a sensor table"),
            (options.TimeStep is not null && !hasGrid, ReadKeys.TimeStep, "the frames have no coordinate of times"),
            (options.TimeUnit is not null && lacksDates, ReadKeys.TimeUnit, "the data has no dates"),
            (options.TimeZone is not null && lacksDates, ReadKeys.TimeZone, "the data has no dates"),
            (options.Variable is not null && isOneArray, ReadKeys.Variable, "the file has no named parts"),
            (options.Separator is not null && file is { Format: not TextFormat }, ReadKeys.Separator, "it is for text"),
            (options.AgeFromFirstFrame && isOwn && !hasGrid && fleet.Axes is not null, ReadKeys.AgeFromFirstFrame,
                "an array's frames are numbered by their positions"),
        ];
        foreach (var (_, option, reason) in others.Where(one => one.IsIgnored))
        {
            context.Notices.Add($"{option} has no effect, since {reason}.");
        }
    }
}
