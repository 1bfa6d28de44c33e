using System.Collections.Concurrent;
using GridCV.Engine.Data;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;
using GridCV.Engine.Projecting;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Models;

/// <summary>
/// A model's landmark regressions for one candidate. Each is fitted when its age is first asked for, and kept.
/// </summary>
internal sealed class LandmarkMember
{
    /// <summary>The most numbers that the kept regressions may hold.</summary>
    private const int MaxKeptValues = 1 << 21;

    private readonly ModelState _model;
    private readonly Basis _basis;
    private readonly LifeLaw _law;
    private readonly Asset[] _training;
    private readonly BatchLayout _layout;
    private readonly ConcurrentDictionary<int, Landmark> _kept = [];

    /// <param name="model">The model.</param>
    /// <param name="member">One of its landmark members; null for its own candidate.</param>
    /// <param name="layout">That of the training assets. Every member in the winner's view shares it.</param>
    public LandmarkMember(ModelState model, MemberState? member, BatchLayout layout)
    {
        _model = model;
        _basis = member?.Landmark?.Basis ?? model.Basis;
        _law = (member?.Member.Candidate ?? model.Candidate).Law;
        _training =
            [.. model.Training.Select((asset, i) => (member?.Landmark?.Projected(asset, i) ?? asset).ToAsset())];
        _layout = member?.Landmark?.Frames is null ? layout : new BatchLayout(_training);
        View = (member?.Member.Candidate ?? model.Candidate).View;
        Projector = new StreamProjector(_basis, byFrames: model.Options.Rules.UsesWholeStreams);
    }

    public View View { get; }

    public StreamProjector Projector { get; }

    /// <summary>The forecasts of the paper's one regression on whole streams.</summary>
    public Forecast[] FromWholeStreams(IReadOnlyList<Query> queries, IReadOnlyList<Asset> streams)
    {
        using var scope = Scratch.Open();
        var (cores, values) = CoresOf(queries, streams);
        return WholeStreamHead.Instance.Predict(Pack(_training, _layout), cores, values);
    }

    /// <summary>One forecast for each query.</summary>
    /// <param name="queries">What to predict.</param>
    /// <param name="streams">Their streams, from <see cref="Projector"/>.</param>
    /// <param name="isSparse">Whether a query has far fewer frames than the training assets had.</param>
    public Forecast[] Predict(IReadOnlyList<Query> queries, IReadOnlyList<Asset> streams, Func<Query, bool> isSparse)
    {
        const int Dense = -1;
        var forecasts = new Forecast[queries.Count];
        foreach (var group in queries.Index().GroupBy(entry => isSparse(entry.Item) ? entry.Item.Stream : Dense))
        {
            var own = group.Key == Dense
                ? PredictDense([.. group.Select(entry => entry.Item)], streams)
                : PredictSparse([.. group.Select(entry => entry.Item with { Stream = 0 })], streams[group.Key]);
            foreach (var (entry, forecast) in group.Zip(own))
            {
                // A first span of binned frames that is still open gives no core.
                var hasCore = streams[entry.Item.Stream].FrameNumbers.Span[0] <= entry.Item.Frame;
                forecasts[entry.Index] = hasCore ? forecast : forecast with { Flags = Warnings.Younger };
            }
        }

        return forecasts;
    }

    private Forecast[] PredictDense(Query[] queries, IReadOnlyList<Asset> streams)
    {
        using var scope = Scratch.Open();
        var (cores, values) = CoresOf(queries, streams);
        var known = cores.ByFrame.ToDictionary(group => group.Frame, group => _kept.GetValueOrDefault(group.Frame));
        var training = known.ContainsValue(null) ? Pack(_training, _layout) : null;
        return LandmarkHead.Predict(cores, values, _model.Timeline, frame => known[frame] ?? Fit(training!, frame));
    }

    /// <summary>
    /// Each age starts its sums afresh, so that its bits do not depend on which ages were asked for before.
    /// </summary>
    private Landmark Fit(CoreTraining training, int frame)
    {
        using var scope = Scratch.Open();
        var landmark = LandmarkHead.Fit(training, new CoreSolver(training.Streams, _basis), frame);
        if ((_kept.Count + 1L) * (landmark.Ridge.Reflections.Length + 64) <= MaxKeptValues)
        {
            _kept[frame] = landmark;
        }

        return landmark;
    }

    /// <summary>
    /// The training streams keep only the frames that this stream has, so the regression knows as little.
    /// </summary>
    private Forecast[] PredictSparse(Query[] queries, Asset stream)
    {
        using var scope = Scratch.Open();
        Asset[] alike = [.. _training.Select(asset => OnlyFramesOf(stream, asset)).OfType<Asset>()];
        if (alike.Count(asset => asset.Failed) < FleetChecks.MinFailures)
        {
            return Array.ConvertAll(queries, _ => default(Forecast) with { Flags = Warnings.Younger });
        }

        var (cores, values) = CoresOf(queries, [stream]);
        return LandmarkHead.Instance.Predict(Pack(alike, new BatchLayout(alike)), cores, values);
    }

    private static Asset? OnlyFramesOf(Asset pattern, Asset asset)
    {
        var numbers = new List<int>();
        var values = new List<double>();
        foreach (var number in pattern.FrameNumbers.Span)
        {
            if (asset.FrameNumbers.Span.BinarySearch(number) is >= 0 and var position)
            {
                numbers.Add(number);
                values.AddRange(asset.Frame(position));
            }
        }

        return numbers.Count == 0 ? null : asset.WithFrames(numbers.ToArray(), values.ToArray());
    }

    private (QueryCores Queries, LaneBuffer Cores) CoresOf(IReadOnlyList<Query> queries, IReadOnlyList<Asset> streams)
    {
        var layout = new BatchLayout(streams);
        var cores = new QueryCores(queries, layout);
        return (cores, cores.Extract(Projector.Pack(streams, layout), _basis));
    }

    private CoreTraining Pack(Asset[] training, BatchLayout layout) =>
        new(Projector.Pack(training, layout), _basis, new TrainingLives(training, layout), _law, _model.Options.Degree,
            _model.Timeline);
}
