using GridCV.Engine.Blending;
using GridCV.Engine.Features;
using GridCV.Engine.Laws;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Models;

/// <summary>A model's forecast for one query.</summary>
/// <param name="Query">What was asked.</param>
/// <param name="Curve">The distribution of its life.</param>
/// <param name="Flags">Reasons for doubting it.</param>
/// <param name="Law">The fitted law, when the forecast comes from one regression.</param>
internal sealed record ModelForecast(Query Query, LifeCurve Curve, Warnings Flags, LifeDistribution? Law)
{
    /// <summary>The age alone, as the model that made the forecast knows it. That model sets it last.</summary>
    public AgeLaw AgeLaw { get; init; } = null!;
}

/// <summary>Runs a model's members and blends them. Any number of threads may use it.</summary>
internal sealed class BlendForecaster
{
    private readonly ModelState _model;
    private readonly IReadOnlyList<MemberState> _members;
    private readonly BlendRule _rule;
    private readonly LandmarkMember[] _landmarks;
    private readonly IReadOnlyList<HeadInput> _inputs;
    private readonly SignalProjector[] _signals;
    private readonly View[] _views;
    private readonly TrainingCoverage _coverage;
    private readonly Lazy<AgeLaw> _ageLaw;

    public BlendForecaster(ModelState model)
    {
        Asset[] training = [.. model.Training.Select(asset => asset.ToAsset())];
        var layout = new BatchLayout(training);
        _model = model;
        _members = model.Members();
        _rule = new BlendRule(
            [.. _members.Select(member => member.Member.Weight)],
            model.Blend?.NearTerm,
            model.Blend?.Recalibration ?? Recalibration.None);
        _landmarks = [.. _members.Where(member => member.Member.Head == HeadKind.Landmark)
            .Select(member => new LandmarkMember(model, member, layout))];
        _inputs = model.Blend?.Inputs ?? [];
        _signals = [.. _inputs.Select(input => new SignalProjector(input.Features.Signals))];
        _views = [model.Candidate.View, .. model.Blend?.OtherViews.Keys.Except([model.Candidate.View]) ?? []];
        _coverage = model.Coverage ?? TrainingCoverage.Of(training);
        _ageLaw = new(() => new AgeLaw(training, model.Timeline));
    }

    public AgeLaw AgeLaw => _ageLaw.Value;

    /// <summary>The forecasts of the paper's protocol, which are not conditioned on the age.</summary>
    public ModelForecast[] FromWholeStreams(IEnumerable<Cuts> cuts)
    {
        var (queries, streams) = Queries.Of(cuts, _model.Preparation, _landmarks[0].Projector.Project);
        return [.. queries.Zip(_landmarks[0].FromWholeStreams(queries, streams), (query, forecast) =>
            query.Missing is { IsSilent: true }
                ? new ModelForecast(query, AgeLaw.At(query.Frame), Warnings.Silent, null)
                : new ModelForecast(query, forecast.Distribution, forecast.Flags, forecast.Distribution))];
    }

    /// <summary>The forecasts of the live protocol. Each curve is a <see cref="TabulatedCurve"/>.</summary>
    public ModelForecast[] FromLandmarks(IEnumerable<Cuts> cuts)
    {
        // Each asset is taken through all views before the next, so that reordered copies are never all held at once.
        var byView =
            _views.ToDictionary(view => view, _ => (Queries: new List<Query>(), Streams: new List<Projected>()));
        foreach (var cut in cuts)
        {
            foreach (var (view, (all, allStreams)) in byView)
            {
                var preparation = _model.PreparationOf(view)!.Without<TimeBinning>();
                var (own, ownStreams) = Queries.Of([cut], preparation, prepared => Project(view, prepared));
                all.AddRange(own.Select(query => query with { Stream = query.Stream + allStreams.Count }));
                allStreams.AddRange(ownStreams);
            }
        }

        var queries = byView[_model.Candidate.View].Queries;
        if (queries.Count == 0)
        {
            return [];
        }

        var laws = _landmarks.Select(
            (member, i) => member.Predict(
                byView[member.View].Queries,
                byView[member.View].Streams.ConvertAll(one => one.Landmarks[i]!),
                IsSparse))
            .ToList();
        var rows = _inputs.Select((input, i) => input.Features.RowsOf(
            byView[input.View].Queries, stream => byView[input.View].Streams[stream].Series[i]!)).ToList();
        CurveForecast[] FromHead(MemberState member, HeadInput input) =>
            HeadForecasts.Of(member.Load(input), byView[input.View].Queries, rows[member.Input], input.Edges, AgeLaw);
        var byMember = _members.Select((member, i) => member.Member.Head switch
        {
            HeadKind.Landmark => [.. laws[i].Zip(
                byView[_landmarks[i].View].Queries, (law, query) => CurveForecast.FromLandmark(law, query, AgeLaw))],
            HeadKind.Age => [.. queries.Select(query => CurveForecast.FromAge(query, AgeLaw))],
            _ => FromHead(member, _inputs[member.Input]),
        }).ToList();

        // Only the view of all channels knows of every reading that a member misses.
        var widest = byView.GetValueOrDefault(View.AllChannels).Queries ?? queries;
        return [.. widest.Select((query, i) =>
        {
            var (curve, flags) = _rule.Apply([.. byMember.Select(forecasts => forecasts[i])], AgeLaw.LastFailure);
            var isOneLaw = _members.Count == 1 && laws.Count == 1 && !laws[0][i].Flags.HasFlag(Warnings.Younger)
                && !CurveForecast.NeedsAgeAlone(query, AgeLaw);
            var isPartial = IsSparse(query) && !flags.HasFlag(Warnings.Silent);
            return new ModelForecast(
                query, curve, flags | (isPartial ? Warnings.Partial : 0), isOneLaw ? laws[0][i].Distribution : null);
        })];
    }

    private bool IsSparse(Query query) => _coverage.IsSparse(query.Asset, query.Frame);

    private Projected Project(View view, Asset prepared)
    {
        var binned = _model.Preparation.Find<TimeBinning>()?.Apply(prepared, prepared.FrameCount, inScratch: false);
        return new Projected(
            [.. _landmarks.Select(member => member.View == view ? member.Projector.Project(binned ?? prepared) : null)],
            [.. _signals.Select((signals, i) => _inputs[i].View == view ? signals.Project(prepared) : null)]);
    }

    /// <summary>A stream as each landmark regression and each input takes it. Those of other views get null.</summary>
    private sealed record Projected(Asset?[] Landmarks, Asset?[] Series);
}
