using GridCV.Engine.Blending;
using GridCV.Engine.Cells;
using GridCV.Engine.Numerics;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Jobs;

/// <summary>Computes the cells of one job. Any number of threads may use it.</summary>
internal sealed class CellRunner : IDisposable
{
    private readonly Dataset _dataset;
    private readonly Job _job;
    private readonly Metric _metric;
    private readonly CellFitter _fitter;
    private Action? _close;

    public CellRunner(Dataset dataset, Job job, WorkCache cache)
    {
        var id = job.IdFor(dataset.Hash);
        _dataset = dataset;
        _job = job;
        _metric = Scores.MetricFor(dataset, job.Options);
        _fitter = new CellFitter(dataset, job, cache.Open(id, dataset, job));
        IdleArenas.Retain();
        _close = () =>
        {
            cache.Close(id);
            IdleArenas.Release();
        };
    }

    /// <summary>
    /// Fits and scores a cell. A fit that the data does not allow comes back as a failed result, which may be stored.
    /// Any other exception says nothing about the candidate, and is left to the caller.
    /// </summary>
    public CellResult Run(Cell cell, CancellationToken cancellationToken)
    {
        try
        {
            return cell.Setting == 0
                ? _fitter.ScoreOnce(cell, () => Score(cell, cancellationToken), cancellationToken)
                : ForecastMember(cell, cancellationToken);
        }
        catch (Exception fault) when (fault is FitException or InputException)
        {
            return CellResult.Failed(fault.Message);
        }
    }

    /// <summary>The held-out predictions behind a cell's score.</summary>
    public ScoredPrediction[] Predictions(Cell cell, CancellationToken cancellationToken)
    {
        using var lease = _fitter.FoldOf(cell);
        var fold = lease.Value;
        var forecasts = _fitter.Forecast(cell, fold, fold.GridQueries, cancellationToken).Forecasts;
        var kaplanMeier = new SurvivalCurve(fold.Training.Assets);
        return [.. fold.GridQueries.Queries.Zip(forecasts, (query, forecast) => Scores.Describe(
            query.Asset, query.Frame, _dataset.Timeline.TimeOf(query.Frame), forecast.Distribution, forecast.Flags,
            kaplanMeier, level: 0.9))];
    }

    /// <inheritdoc cref="BlendTrainer.Train"/>
    public (Model Model, List<string> Notices) Refit(
        Candidate winner, BlendSearch? blend, CancellationToken cancellationToken) =>
        new BlendTrainer(_dataset, _job.Options.Fit, _fitter).Train(winner, blend, cancellationToken);

    /// <inheritdoc cref="CellFitter.Resolve"/>
    public Candidate Resolve(Cell cell, CancellationToken cancellationToken) =>
        _fitter.Resolve(cell, cancellationToken);

    /// <summary>Takes the job's shared work out of the cache. Cells that are running still end.</summary>
    public void Dispose() => Interlocked.Exchange(ref _close, null)?.Invoke();

    private CellResult Score(Cell cell, CancellationToken cancellationToken)
    {
        using var fold = _fitter.FoldOf(cell);
        var (forecasts, iterations, stop) =
            _fitter.Forecast(cell, fold.Value, fold.Value.GridQueries, cancellationToken);

        // An outer fold of a study is reported by the spread of its errors, whatever metric chose the candidate.
        var metric = cell.Split.Fold == Split.None ? Metric.Median : _metric;
        var (sum, count, errors) = Scores.Losses(fold.Value.GridQueries.Queries, forecasts, metric);
        return double.IsFinite(sum)
            ? new CellResult(sum, count, errors, iterations, stop)
            : CellResult.Failed($"The held-out loss is {sum}.");
    }

    private CellResult ForecastMember(Cell cell, CancellationToken cancellationToken)
    {
        using var fold = _fitter.FoldOf(cell);
        var forecasts = _fitter.ForecastMember(cell, fold.Value, cancellationToken);
        return forecasts.All(forecast => forecast.Curve.IsFinite())
            ? new CellResult(
                Sum: 0, forecasts.Length, PackedForecasts.Of(forecasts).Values, Iterations: 0, StopReason.Converged)
            : CellResult.Failed("A held-out forecast is not finite.");
    }
}
