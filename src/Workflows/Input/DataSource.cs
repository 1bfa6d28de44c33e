using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats;
using GridCV.Formats.Auditing;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Recorded;
using GridCV.Workflows.Database;
using GridCV.Workflows.Events;

namespace GridCV.Workflows;

/// <summary>The data for a workflow: files that are still to be read, or a dataset in memory.</summary>
public sealed class DataSource
{
    private readonly string? _path;
    private readonly string? _lives;
    private readonly ReadOptions _options;
    private readonly Dataset? _dataset;
    private readonly DatabaseQueries _queries;

    private DataSource(string? path, string? lives, ReadOptions? options, Dataset? dataset, DatabaseQueries? sql = null)
    {
        _queries = sql ?? new DatabaseQueries();
        _path = path;
        _lives = lives;
        _options = options ?? new ReadOptions();
        _dataset = dataset;
    }

    /// <summary>Whether any attributes can only have come from the data's own columns.</summary>
    internal bool HasOwnAttributesOnly =>
        _dataset is null && (_options.Attributes ?? _queries.Attributes) is null;

    /// <summary>Names files. A workflow that has a model reads them as the model's training data was read.</summary>
    /// <param name="path">
    /// A file, or a folder with a file or a folder per asset. Any path may be a URL: see <see cref="WithQueries"/>.
    /// </param>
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

    /// <summary>Names lives or logs without any readings. That is all that tracking needs.</summary>
    /// <param name="lives">A table of lives. Null if the options name logs.</param>
    /// <param name="options">The logs, and what the files do not say themselves.</param>
    public static DataSource FromOutcomes(string? lives, ReadOptions? options = null) =>
        new(path: null, lives, options, dataset: null);

    /// <summary>The same source, with the query for each path that is a <c>postgres://</c> URL.</summary>
    public DataSource WithQueries(DatabaseQueries queries)
    {
        ArgumentNullException.ThrowIfNull(queries);
        return new DataSource(_path, _lives, _options, _dataset, queries);
    }

    /// <summary>Reads when the machines' runs ended, with the doubts about those records. It blocks.</summary>
    /// <param name="model">The model that the data is for.</param>
    /// <param name="newest">Gives each asset's last recorded forecast, which stands in for its readings.</param>
    /// <param name="context">Receives the progress and the notices.</param>
    internal (KnownOutcomes Outcomes, IReadOnlyList<Caution> Cautions) ReadOutcomes(
        Model model, Func<List<RecordedRow>> newest, WorkflowContext context)
    {
        if ((_path ?? (object?)_dataset) is not null)
        {
            var fleet = ReadWithLives(model, context);
            return (KnownOutcomes.Of(fleet), fleet.Cautions);
        }

        using var database = new DatabaseTables(context.CancellationToken);
        var (_, lives, options) = Resolve(_options.For(model), database);
        var (outcomes, notices, cautions) = KnownOutcomes.Read(newest(), lives, options, context.CancellationToken);
        context.Notify(notices);
        return (outcomes, cautions);
    }

    /// <summary>Reads assets of known life, and reports the notices. It blocks.</summary>
    /// <param name="model">The model that the data is for, or null for training data.</param>
    /// <param name="context">Receives the progress and the notices.</param>
    internal Fleet ReadWithLives(Model? model, WorkflowContext context)
    {
        if (_dataset is null && _lives is null && _options is { Failures: null, Replacements: null, FailWhen: null }
            && _queries is { Lives: null, Failures: null, Replacements: null })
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

    private (Fleet Fleet, IReadOnlyList<string> Notices) Read(ReadOptions options, WorkflowContext context)
    {
        if (_dataset is not null && RecordAudit.Of(FleetOf(_dataset)) is var fleet)
        {
            return (fleet, [.. fleet.Cautions.Select(caution => caution.ToString())]);
        }

        using var database = new DatabaseTables(context.CancellationToken);
        var (path, lives, resolved) = Resolve(options, database);
        return DatasetReader.ReadFleet(
            path ?? throw new InputException("The readings are missing. Lives or logs alone serve only for tracking."),
            lives,
            resolved,
            context.ProgressOf<ReadProgress>(progress => new ReadingEvent(progress)),
            context.CancellationToken);
    }

    /// <summary>The paths and the options, with each URL replaced by the name of its query's result.</summary>
    private (string? Path, string? Lives, ReadOptions Options) Resolve(ReadOptions options, DatabaseTables database)
    {
        string? Table(string? path, string? query, string key) => database.Resolve(path, query, new(key), _path);
        return (
            Table(_path, _queries.Data, "query"),
            Table(_lives, _queries.Lives, "lives-query"),
            options with
            {
                Failures = Table(options.Failures, _queries.Failures, "failures-query"),
                Replacements = Table(options.Replacements, _queries.Replacements, "replacements-query"),
                Attributes = Table(options.Attributes, _queries.Attributes, "attributes-query"),
                Exports = database.Exports,
            });
    }

    private static Fleet FleetOf(Dataset dataset) => new(
        "a dataset in memory", new FrameSize(dataset.Rows, dataset.Columns), dataset.Assets, null, dataset.Assets.Count)
    {
        Frames = dataset.Frames,
        SourceTimeline = dataset.Timeline,
        Channels = dataset.Channels,
        Metadata = dataset.Metadata,
    };
}
