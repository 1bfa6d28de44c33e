using GridCV.Engine.Blending;
using GridCV.Engine.Cells;
using GridCV.Engine.Numerics;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Jobs;

/// <summary>Computes the cells of one <see cref="JobTarget"/>. Any number of threads may use it.</summary>
internal sealed class TargetRunner : IDisposable
{
    private readonly Dataset _dataset;
    private readonly Job _job;
    private readonly Metric _metric;
    private readonly CellFitter _fitter;
    private Action? _close;

    public TargetRunner(Dataset dataset, Job job, WorkCache cache)
    {
        var id = job.IdFor(dataset.Hash);
        job = job.Within(dataset);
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
        // A head that this process lacks says nothing about the candidate, so that must not become its result.
        _ = cell.Head.UsesRows ? HeadRegistry.Get(cell.Head.Name) : null;
        try
        {
            using var lease = _fitter.FoldOf(cell);
            var fold = lease.Value;
            return cell.KeepsForecasts
                ? ForecastMember(cell, fold, cancellationToken)
                : _fitter.ScoreOnce(cell, fold, () => Score(cell, fold, cancellationToken));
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
        return [.. fold.GridQueries.Queries.Zip(forecasts, (query, forecast) => Scores.Describe(
            query.Asset, query.Frame, _dataset.Timeline.TimeOf(query.Frame), forecast.Distribution, forecast.Flags,
            fold.AgeLaw, level: 0.9))];
    }

    /// <inheritdoc cref="BlendTrainer.Train"/>
    public (Model Model, List<string> Notices) Refit(
        Candidate winner, BlendRecipe? blend, CancellationToken cancellationToken) =>
        new BlendTrainer(_dataset, _job.Options.Fit, _fitter).Train(winner, blend, cancellationToken);

    /// <inheritdoc cref="CellFitter.Resolve"/>
    public Candidate Resolve(Cell cell, CancellationToken cancellationToken) =>
        _fitter.Resolve(cell, cancellationToken);

    /// <summary>Takes the job's shared work out of the cache. Cells that are running still end.</summary>
    public void Dispose() => Interlocked.Exchange(ref _close, null)?.Invoke();

    private CellResult Score(Cell cell, PreparedFold fold, CancellationToken cancellationToken)
    {
        var (forecasts, iterations, stop) = _fitter.Forecast(cell, fold, fold.GridQueries, cancellationToken);

        // An outer fold of a study is reported by the spread of its errors, whatever metric chose the candidate.
        var metric = cell.Split.Fold == Split.None ? Metric.Median : _metric;
        var queries = fold.GridQueries.Queries;
        return ResultOf(Scores.Losses(queries, i => forecasts[i].Distribution, metric), iterations, stop);
    }

    private static CellResult ResultOf(
        (double Sum, int Count, float[] Errors) losses, int iterations, StopReason stop) =>
        double.IsFinite(losses.Sum)
            ? new CellResult(losses.Sum, losses.Count, losses.Errors, iterations, stop)
            : CellResult.Failed($"The held-out loss is {losses.Sum}.");

    private CellResult ForecastMember(Cell cell, PreparedFold fold, CancellationToken cancellationToken)
    {
        var forecasts = _fitter.ForecastMember(cell, fold, cancellationToken);
        if (!forecasts.All(forecast => forecast.Curve.IsFinite()))
        {
            return CellResult.Failed("A held-out forecast is not finite.");
        }

        var scored = fold.AtFractions;
        var losses = Scores.Losses(
            Array.ConvertAll(scored, i => fold.AllQueries.Queries[i]), i => forecasts[scored[i]].Curve, _metric);
        return ResultOf(losses, 0, StopReason.Converged) with { Forecasts = PackedForecasts.Of(forecasts).Values };
    }
}
