using System.Text.Json.Serialization;
using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Models;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;

namespace GridCV.Engine;

/// <summary>
/// A fitted model: all that a prediction needs. It never changes, and any number of threads may use it.
/// </summary>
[JsonConverter(typeof(ModelCodec))]
public sealed class Model
{
    private readonly Lazy<BlendForecaster> _forecaster;
    private readonly Lazy<MissingSensors> _missingSensors;
    private readonly Lazy<ModeModels?> _modes;

    internal Model(ModelState state)
    {
        State = state;
        _forecaster = new(() => new BlendForecaster(state));
        _missingSensors = new(() => new MissingSensors(state, _forecaster.Value));
        _modes = new(() => state.Modes is null ? null : new ModeModels(state));
    }

    /// <summary>The view, alpha, ranks and law that won the grid.</summary>
    public Candidate Candidate => State.Candidate;

    /// <summary>The forecasts that it takes the mean of. A model of one candidate has one member.</summary>
    public IReadOnlyList<BlendMember> Blend => [.. State.Members().Select(member => member.Member)];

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

    /// <summary>The failure modes that it tells apart, the commonest first. Empty if it knows none.</summary>
    public IReadOnlyList<string> Modes => [.. State.Modes?.All.Select(one => one.Mode.Name) ?? []];

    internal ModelState State { get; }

    internal ModeModels? ModeModels => _modes.Value;

    /// <summary>The assets that it was trained on, those of all its parts included.</summary>
    internal IEnumerable<TrainingAsset> Training =>
        State.Modes is { AreParts: true } ? State.WithModes().SelectMany(state => state.Training) : State.Training;

    internal AgeLaw AgeLaw => _forecaster.Value.AgeLaw;

    /// <summary>Fits one candidate to all the assets, with no cross-validation and so with no blend.</summary>
    /// <exception cref="InputException">The data or the settings cannot be fitted.</exception>
    /// <exception cref="FitException">The regression did not converge.</exception>
    public static Model Fit(
        Dataset dataset, Candidate candidate, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        return Checked(ModelTrainer.FitAlone(dataset, candidate, options ?? new(), cancellationToken), dataset);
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
        ModelCodec.Write(this, destination);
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

    /// <summary>
    /// What to know about some assets' predictions: readings that were screened, and values new to the model.
    /// </summary>
    /// <exception cref="InputException">The data does not fit the model.</exception>
    public IReadOnlyList<string> Notices(Dataset dataset)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        return [.. Divide(dataset).SelectMany(part => part.Model.State.WithModes().SelectMany(
            state => ModelNotices.OfService([.. InputMatch.Assets(state, part.Data)], state))).Distinct()];
    }

    /// <summary>Each part's model with that part's assets. Without parts, it is this model with all of them.</summary>
    internal IEnumerable<(Model Model, Dataset Data)> Divide(Dataset dataset) =>
        ModeModels is { AreParts: true } parts ? parts.Divide(dataset) : [(this, dataset)];

    /// <summary>
    /// A model of a new state. Its regression is made when predicting, so one prediction proves that it converges.
    /// </summary>
    internal static Model Checked(ModelState state, Dataset training)
    {
        var model = new Model(state);
        model.Predict(training.With([training.Assets[0]]));
        return model;
    }

    /// <summary>Predicts assets of known life, their streams cut at fractions of their length.</summary>
    internal IReadOnlyList<ScoredPrediction> Score(
        Dataset dataset, IReadOnlyList<double> scoreAt, double level = 0.9) =>
        Score(dataset, asset => Cuts.ForScoring(asset, Options.Rules, scoreAt, State.Timeline), level);

    internal IReadOnlyList<ScoredPrediction> Score(Dataset dataset, Func<Asset, Cuts> cut, double level)
    {
        FleetChecks.NeedLives(dataset);
        return Array.ConvertAll(Forecast(dataset, cut), forecast => Scores.Describe(
            forecast.Query.Asset, forecast.Query.Frame, State.Timeline.TimeOf(forecast.Query.Frame), forecast.Curve,
            forecast.Flags, forecast.AgeLaw, level));
    }

    /// <summary>The whole forecasts of assets of known life, each conditioned on its age as a prediction is.</summary>
    internal IReadOnlyList<RiskForecast> ScoreRisks(Dataset dataset, Func<Asset, Cuts> cut)
    {
        FleetChecks.NeedLives(dataset);
        return Array.ConvertAll(Forecast(dataset, cut), forecast =>
        {
            var (asset, _, frame, _, _) = forecast.Query;
            var age = State.Timeline.TimeOf(frame);
            var curve = forecast.Curve as TabulatedCurve ?? TabulatedCurve.Of(forecast.Law! with { Age = age });
            var fromAge = forecast.AgeLaw.At(frame);
            return new RiskForecast(
                asset.Name, frame, age, asset.Life!.Value, asset.Failed, curve, fromAge, forecast.Flags);
        });
    }

    /// <summary>
    /// The blend's median time left for some cuts of its training assets, with no allowance for gaps.
    /// </summary>
    internal IEnumerable<double> MedianTimesLeft(IEnumerable<Cuts> cuts) =>
        _forecaster.Value.FromLandmarks(cuts).Select(forecast => forecast.Curve.Quantile(0.5) - forecast.Curve.Age);

    internal Prediction[] Predict(Dataset dataset, Func<Asset, Cuts> cut)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        var forecasts = Forecast(dataset, cut);
        var modes = ModeModels?.CurvesOf(forecasts, dataset, cut);
        return [.. forecasts.Select((forecast, i) => new Prediction(
            (forecast.Query.Asset.Name, forecast.Query.Frame),
            forecast.Curve with { Age = State.Timeline.TimeOf(forecast.Query.Frame) },
            forecast.Flags,
            () => forecast.Law ?? LifeDistribution.NearestTo(forecast.Curve, Candidate.Law),
            modes?[i] ?? []))];
    }

    /// <summary>A forecast for each cut, in the order of the assets.</summary>
    internal ModelForecast[] Forecast(Dataset dataset, Func<Asset, Cuts> cut)
    {
        if (ModeModels is { AreParts: true })
        {
            var byAsset = Divide(dataset).SelectMany(part => part.Model.Forecast(part.Data, cut))
                .ToLookup(forecast => forecast.Query.Asset.Name);
            return [.. dataset.Assets.SelectMany(asset => byAsset[asset.Name])];
        }

        var cuts = InputMatch.Assets(State, dataset).Select(cut);
        var forecasts = Options.Rules.UsesWholeStreams ? _forecaster.Value.FromWholeStreams(cuts)
            : State.Attributes() is { } map
                ? UnknownAttributes.Forecast(
                    cuts.Select(one => new Cuts(map.Matched(one.Asset), one.Counts)), map, Live)
                : Live(cuts);
        InputException.ThrowIfAny(forecasts.Where(forecast => !forecast.Curve.IsFinite())
            .Select(
                forecast => $"Asset {forecast.Query.Asset.Name} has values that are infinite or too large to compute "
                    + "with. Mark them as missing.")
            .Distinct());
        return Array.ConvertAll(forecasts, forecast => forecast with { AgeLaw = AgeLaw });
    }

    private ModelForecast[] Live(IEnumerable<Cuts> cuts) => Array.ConvertAll(
        _forecaster.Value.FromLandmarks(cuts),
        forecast => forecast.Query.Missing is null ? forecast : _missingSensors.Value.Apply(forecast));
}
