using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Context;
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

    /// <summary>Names files. A workflow that has a model reads them as the model's training data was read.</summary>
    /// <param name="path">A file, or a folder with a file or a folder per asset.</param>
    /// <param name="lives">A file of lives, <see cref="DatasetReader.LastFrame"/>, or null if they are unknown.</param>
    /// <param name="options">What the files do not say themselves.</param>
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

    /// <summary>Reads the data and reports every guess that was made. It blocks.</summary>
    /// <param name="model">The model that the data is for, or null for training data.</param>
    /// <param name="context">Receives the progress and the notices.</param>
    internal Dataset Read(Model? model, WorkflowContext context)
    {
        if (_dataset is not null)
        {
            return _dataset;
        }

        var (fleet, notices) = ReadFleet(model, context);
        context.Notify(notices);
        return fleet.ToDataset();
    }

    /// <summary>Reads the data, which may hold assets with no frames, and returns the notices. It blocks.</summary>
    internal (Fleet Fleet, IReadOnlyList<string> Notices) ReadFleet(Model? model, WorkflowContext context) =>
        _dataset is not null
            ? (FleetOf(_dataset), [])
            : DatasetReader.ReadFleet(
                _path!,
                _lives,
                model is null ? _options : _options.For(model),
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
