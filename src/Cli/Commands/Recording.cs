using GridCV.Cli.Output;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Formats.Registry;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

/// <summary>A result that is to be recorded. Its version is fixed first, since a retraining may add one.</summary>
internal sealed class Recording
{
    public Recording(string registry, RecordOptions options)
    {
        Registry = registry;
        Options = options;
        Version = (ModelRegistry.IsAt(registry) ? new ModelRegistry(registry).Current : null)
            ?? throw new InputException(
                $"{WorkflowKeys.Record} needs a registry with a current version as MODEL, but {registry} is none. "
                + "'gridcv retrain' makes one.");
    }

    public string Registry { get; }

    public int Version { get; }

    public RecordOptions Options { get; }

    public Model ReadModel() => ModelFile.Read(new ModelRegistry(Registry).FolderOf(Version));

    /// <summary>Says what was done. Unsent alerts fail the command, so that the scheduler tells someone.</summary>
    public static void Show(RecordResult result)
    {
        Terminal.Progress(result.IsNew
            ? $"Recorded as forecast {result.Number}."
            : $"Nothing to record: forecast {result.Number} has the same data and model.");
        if (result.AlertsSent > 0)
        {
            Terminal.Progress($"Sent {Words.GroupedCount(result.AlertsSent, "alert")}.");
        }

        if (result.Failure is { } failure)
        {
            throw new IOException(
                $"{failure} The forecast is recorded, and the next run sends the "
                + $"{Words.GroupedCount(result.AlertsWaiting, "alert")} that it did not take.");
        }
    }
}
