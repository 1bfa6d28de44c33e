using GridCV.Engine.Blending;
using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Features;
using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Jobs;

/// <summary>A fold's rows of features, which all its heads on the same factors share.</summary>
internal sealed class HazardFold : ICached
{
    private readonly IReadOnlyList<Query> _queries;
    private readonly float[] _heldOut;
    private readonly AgeLaw _ageLaw;

    public HazardFold(
        PreparedFold fold,
        SignalMap signals,
        Timeline timeline,
        int seed,
        BuildContext context,
        CancellationToken cancellationToken)
    {
        Training = new HazardTraining(fold.Training, signals, timeline, seed, context, cancellationToken);
        var projector = new SignalProjector(Training.Map.Signals);
        var preparation = fold.Training.Preparation.Without<TimeBinning>();

        // One asset at a time, so that the series of long streams are not all held at once.
        var byAsset = new (IReadOnlyList<Query> Queries, float[] Rows)[fold.Cuts.Length];
        context.For(byAsset.Length, i =>
        {
            var (queries, series) = Queries.Of([fold.Cuts[i]], preparation, projector.Project);
            byAsset[i] = (queries, Training.Map.RowsOf(queries, stream => series[stream]));
        });
        _queries = [.. byAsset.SelectMany(asset => asset.Queries)];
        _heldOut = new float[_queries.Count * Training.Map.Width()];
        var filled = 0;
        foreach (var (_, rows) in byAsset)
        {
            rows.CopyTo(_heldOut, filled);
            filled += rows.Length;
        }

        _ageLaw = fold.AgeLaw;
    }

    public HazardTraining Training { get; }

    public long Bytes => Training.Rows.Features.Bytes + (_heldOut.LongLength * sizeof(float));

    /// <summary>A fitted head's forecasts of the held-out queries.</summary>
    public CurveForecast[] Forecast(IHeadModel model) =>
        HeadForecasts.Of(model, _queries, _heldOut, Training.Rows.Edges, _ageLaw);
}
