using System.Text.Json.Serialization;
using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Fitting;
using GridCV.Engine.Models;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;
using GridCV.Engine.Regression;
using GridCV.Engine.Scoring;

namespace GridCV.Engine;

/// <summary>
/// A fitted model: all that a prediction needs. It never changes, and any number of threads may use it.
/// </summary>
[JsonConverter(typeof(ModelCodec))]
public sealed class Model
{
    private readonly Asset[] _training;
    private readonly BatchLayout _layout;
    private readonly TrainingLives _lives;
    private readonly StreamProjector _projector;
    private readonly HashSet<Fingerprint> _seen;

    internal Model(ModelState state)
    {
        State = state;
        _training = [.. state.Training.Select(asset => asset.ToAsset())];
        _layout = new BatchLayout(_training);
        _lives = new TrainingLives(_training, _layout);
        _projector = new StreamProjector(state.Basis);
        _seen = [.. state.Training.Select(asset => asset.Fingerprint)];
    }

    /// <summary>The alpha, ranks and law that were fitted.</summary>
    public Candidate Candidate => State.Candidate;

    /// <summary>The settings of the fit.</summary>
    public FitOptions Options => State.Options;

    /// <summary>The rows of the frames that it takes.</summary>
    public int Rows => State.Rows;

    /// <summary>The columns of the frames that it takes.</summary>
    public int Columns => State.Columns;

    /// <summary>The <see cref="Dataset.FrameInterval"/> of the data that it takes.</summary>
    public double FrameInterval => State.Timeline.Interval;

    /// <summary>The <see cref="Dataset.TimeOffset"/> of the data that it takes.</summary>
    public double TimeOffset => State.Timeline.Offset;

    /// <summary>The channels of the table that it was trained on. Null for images.</summary>
    public IReadOnlyList<string>? Channels => State.Channels;

    /// <summary>The <see cref="Dataset.Metadata"/> of the training data.</summary>
    public IReadOnlyDictionary<string, string> Metadata => State.Metadata;

    /// <summary>How many iterations the fit took, with those of its start.</summary>
    public int Iterations => State.Iterations;

    /// <summary>Why the fit stopped.</summary>
    public StopReason Stop => State.Stop;

    internal ModelState State { get; }

    /// <summary>Fits one candidate to all the assets, with no cross-validation.</summary>
    /// <exception cref="InputException">The data or the settings cannot be fitted.</exception>
    /// <exception cref="FitException">The regression did not converge.</exception>
    public static Model Fit(
        Dataset dataset, Candidate candidate, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        var (alpha, (p1, p2, p3), law) = candidate;
        var grid =
            new SweepOptions
            {
                Alphas = [alpha],
                P1 = [p1],
                P2 = [p2],
                P3 = [p3],
                Distributions = [law],
                Fit = options ?? new(),
            };
        grid.Validate();
        FleetChecks.ForTraining(dataset);
        RankGrid.Of(dataset, grid, dataset.Assets.Count(asset => asset.Failed), []);
        var training = new TrainingSet(
            dataset, dataset.Assets, grid.Fit, TrainingSet.RankLimitOf(candidate.Ranks), BuildContext.Plain);
        return Train(dataset, training, candidate, grid.Fit, cancellationToken);
    }

    /// <summary>Reads a model that <see cref="Save"/> wrote, from a stream that can seek.</summary>
    /// <exception cref="InputException">It is no model, is damaged, or comes from a newer version.</exception>
    public static Model Load(Stream source)
    {
        ArgumentNullException.ThrowIfNull(source);
        return source.CanSeek ? ModelCodec.Read(source) : throw new ArgumentException("It must seek.", nameof(source));
    }

    /// <summary>Writes the model.</summary>
    public void Save(Stream destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        destination.Write(ModelCodec.ToBytes(this));
    }

    /// <summary>
    /// A prediction for each asset, in order, at the time of its last frame. Channels are matched by name.
    /// </summary>
    /// <exception cref="InputException">The data does not fit the model.</exception>
    public IReadOnlyList<Prediction> Predict(Dataset dataset) => Predict(dataset, Cuts.Whole);

    /// <summary>For each asset, the prediction as each of its frames arrived.</summary>
    /// <exception cref="InputException">The data does not fit the model.</exception>
    public IReadOnlyList<IReadOnlyList<Prediction>> History(Dataset dataset) =>
        [.. Predict(dataset, asset => new Cuts(asset, [.. Enumerable.Range(1, asset.FrameCount)]))
            .GroupBy(prediction => prediction.Asset, (_, history) => history.ToArray())];

    internal static Model Train(
        Dataset dataset,
        TrainingSet training,
        Candidate candidate,
        FitOptions options,
        CancellationToken cancellationToken)
    {
        var model = new Model(ModelTrainer.Fit(dataset, training, candidate, options, cancellationToken));

        // The regression is made when predicting, so one prediction proves that it converges.
        model.Predict(dataset.With([dataset.Assets[0]]));
        return model;
    }

    /// <summary>Whether a training stream is the beginning of this asset's stream, whatever the names.</summary>
    internal bool HasSeen(Asset asset) => Fingerprint.OfPrefixes(asset).Any(_seen.Contains);

    /// <summary>
    /// Predicts assets of known life, their streams cut at fractions of their length as in the cross-validation.
    /// </summary>
    internal IReadOnlyList<ScoredPrediction> Score(
        Dataset dataset, IReadOnlyList<double> scoreAt, double level = 0.9) =>
        Score(dataset, asset => Cuts.ForScoring(asset, Options.Rules, scoreAt, State.Timeline), level);

    internal IReadOnlyList<ScoredPrediction> Score(Dataset dataset, Func<Asset, Cuts> cut, double level)
    {
        FleetChecks.NeedLives(dataset);
        var (queries, forecasts) = Forecast(dataset, cut);
        return Scores.Describe(queries, forecasts, _lives, State.Timeline, level);
    }

    private Prediction[] Predict(Dataset dataset, Func<Asset, Cuts> cut)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        var (queries, forecasts) = Forecast(dataset, cut);
        return [.. queries.Zip(
            forecasts, (query, forecast) => new Prediction(query, State.Timeline.TimeOf(query.Frame), forecast))];
    }

    private (Query[] Queries, Forecast[] Forecasts) Forecast(Dataset dataset, Func<Asset, Cuts> cut)
    {
        using var scope = Scratch.Open();
        var queries = Queries.Of(InputMatch.Assets(State, dataset).Select(cut), State.Preparation, _projector.Project);
        var layout = new BatchLayout(queries.Streams);
        var cores = new QueryCores(queries.Items, layout);
        var training = new CoreTraining(
            _projector.Pack(_training, _layout), State.Basis, _lives, Candidate.Law, Options.Degree, State.Timeline);
        var forecasts = CoreHeads.For(Options.Rules)
            .Predict(training, cores, cores.Extract(_projector.Pack(queries.Streams, layout), State.Basis));
        InputException.ThrowIfAny(cores.Queries
            .Where((_, i) => !double.IsFinite(forecasts[i].Distribution.Location + forecasts[i].Distribution.Scale))
            .Select(query =>
                $"Asset {query.Asset.Name} has values that are infinite or too large to compute with. Mark "
                    + "them as missing.")
            .Distinct());
        return (cores.Queries, forecasts);
    }
}
