using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Output;
using GridCV.Formats.Recorded;
using GridCV.Formats.Registry;
using GridCV.Workflows.Events;
using GridCV.Workflows.Options;

namespace GridCV.Workflows.Recording;

/// <summary>Sets a registry's recorded forecasts against what then happened, and leaves the result there.</summary>
internal static class TrackWorkflow
{
    /// <summary>The risk that counts as an alarm, where neither the user nor a record names one.</summary>
    private const double UsualThreshold = 0.2;

    public static TrackRecord Run(
        ModelRegistry registry, DataSource data, TrackOptions options, WorkflowContext context)
    {
        options.Validate();
        var log = new ForecastLog(registry);
        var all = log.Read(log.Numbers(), file => file.Header).ToList();
        if (all is not [.., var newest])
        {
            throw new InputException(
                $"The registry {registry.Folder} has no recorded forecast. Make some with predict and "
                + $"{WorkflowKeys.Record}.");
        }

        // A night's forecast and its plan are two records of the same data. Ages in another unit cannot be compared.
        var records =
            all.Where(one => one.ClockPerUnit == newest.ClockPerUnit).DistinctBy(one => one.DataHash).ToList();
        var model = ModelFile.Read(registry.Folder);
        if (model.Metadata.ContainsKey(MetadataKeys.HourMeter) && model.Metadata.ContainsKey(MetadataKeys.HasRuns))
        {
            throw new InputException(
                $"Forecasts by an {ReadKeys.HourMeter} have no dates, so they cannot be matched to a log's runs. "
                + "Use evaluate on the newest export.");
        }

        var (outcomes, cautions) = data.ReadOutcomes(model, () => NewestOfEach(log, records), context);
        var alerted = all.FindLast(record => record.AlertAbove is not null);
        var within = options.Within is [_, ..] ? options.Within : (alerted ?? newest).Within;
        var tracked = new TrackedForecasts(log, records, outcomes, within[0], context.CancellationToken);
        if (tracked.Risks.Count == 0)
        {
            throw new InputException(
                "Nothing is known yet of what followed the recorded forecasts. Record another night, or say up to "
                + $"when the logs are complete, with {ReadKeys.LogTo}.");
        }

        var threshold = options.AlertAbove ?? alerted?.AlertAbove ?? UsualThreshold;
        var result = new TrackRecord(records, tracked, within, threshold, cautions);
        try
        {
            JsonOutput.Write(log.TrackPath, result.ToJson());
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            context.Notify($"The server will not show this result. {fault.Message}");
        }

        return result;
    }

    private static List<RecordedRow> NewestOfEach(ForecastLog log, List<ForecastRecord> records) =>
    [
        .. log.Read(
                records.Select(record => record.Number).Reverse(),
                file => file.Assets().ConvertAll(asset => new RecordedRow(file.Header, asset)))
            .SelectMany(rows => rows).DistinctBy(row => row.Asset.Name),
    ];
}
