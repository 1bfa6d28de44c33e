using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Auditing;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Workflows.Events;

namespace GridCV.Workflows;

/// <summary>The data for a workflow: files that are still to be read, or a dataset in memory.</summary>
public sealed class DataSource
{
    private readonly string? _path;
    private readonly string? _lives;
    private readonly ReadOptions _options;
    private readonly Dataset? _dataset;

    private DataSource(string? path, string? lives, ReadOptions? options, Dataset? dataset)
    {
        _path = path;
        _lives = lives;
        _options = options ?? new ReadOptions();
        _dataset = dataset;
    }

    /// <summary>Whether any attributes can only have come from the data's own columns.</summary>
    internal bool HasOwnAttributesOnly => _dataset is null && _options.Attributes is null;

    /// <summary>Names files. A workflow that has a model reads them as the model's training data was read.</summary>
    /// <param name="path">A file, or a folder with a file or a folder per asset.</param>
    /// <param name="lives">
    /// A file of lives, or <see cref="DatasetReader.LastFrame"/>. Null if the lives are unknown, or the options give
    /// them.
    /// </param>
    /// <param name="options">What the files do not say themselves, and any logs of failures and replacements.</param>
    public static DataSource FromFiles(string path, string? lives = null, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new DataSource(path, lives, options, dataset: null);
    }

    /// <summary>Uses a dataset that is already in memory.</summary>
    public static DataSource FromDataset(Dataset dataset)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        return new DataSource(path: null, lives: null, options: null, dataset);
    }

    /// <summary>Reads assets of known life, and reports the notices. It blocks.</summary>
    /// <param name="model">The model that the data is for, or null for training data.</param>
    /// <param name="context">Receives the progress and the notices.</param>
    internal Fleet ReadWithLives(Model? model, WorkflowContext context)
    {
        if (_dataset is null && _lives is null && _options is { Failures: null, Replacements: null, FailWhen: null })
        {
            throw new InputException(
                $"The lives are missing. Give {ReadKeys.Lives}, or a log with {ReadKeys.Failures}, "
                    + $"or a condition with {ReadKeys.FailWhen}.");
        }

        return ReadAndNotify(model is null ? _options : _options.For(model), context);
    }

    /// <summary>Reads the assets in service, which with a log are the machines' current runs. It blocks.</summary>
    internal Fleet ReadInService(Model model, string? asOf, WorkflowContext context) =>
        ReadAndNotify(_options.For(model) with { CurrentRunsOnly = true, AsOf = asOf }, context);

    /// <summary>Reads the data, which may hold assets with no frames, and returns the notices. It blocks.</summary>
    internal (Fleet Fleet, IReadOnlyList<string> Notices) Read(WorkflowContext context) => Read(_options, context);

    private Fleet ReadAndNotify(ReadOptions options, WorkflowContext context)
    {
        var (fleet, notices) = Read(options, context);
        context.Notify(notices, fleet);
        return fleet;
    }

    private (Fleet Fleet, IReadOnlyList<string> Notices) Read(ReadOptions options, WorkflowContext context) =>
        _dataset is not null && RecordAudit.Of(FleetOf(_dataset)) is var fleet
            ? (fleet, [.. fleet.Cautions.Select(caution => caution.ToString())])
            : DatasetReader.ReadFleet(
                _path!,
                _lives,
                options,
                context.ProgressOf<ReadProgress>(progress => new ReadingEvent(progress)),
                context.CancellationToken);

    private static Fleet FleetOf(Dataset dataset) => new(
        "a dataset in memory", new FrameSize(dataset.Rows, dataset.Columns), dataset.Assets, null, dataset.Assets.Count)
    {
        Frames = dataset.Frames,
        SourceTimeline = dataset.Timeline,
        Channels = dataset.Channels,
        Metadata = dataset.Metadata,
    };
}
