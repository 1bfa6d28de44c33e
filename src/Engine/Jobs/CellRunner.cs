using GridCV.Engine.Cells;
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
        _close = () => cache.Close(id);
    }

    /// <summary>
    /// Fits and scores a cell. A fit that the data does not allow comes back as a failed result, which may be stored.
    /// Any other exception says nothing about the candidate, and is left to the caller.
    /// </summary>
    public CellResult Run(Cell cell, CancellationToken cancellationToken)
    {
        try
        {
            return Score(cell, cancellationToken);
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
        var forecasts = _fitter.Forecast(cell, fold, cancellationToken).Forecasts;
        return Scores.Describe(fold.Queries.Queries, forecasts, fold.Training.Lives, _dataset.Timeline, level: 0.9);
    }

    /// <summary>Fits a candidate to all the assets.</summary>
    public Model Refit(Candidate candidate, CancellationToken cancellationToken)
    {
        var cell = new Cell(Split.Whole, Method.Supervised, candidate);
        using var fold = _fitter.FoldOf(cell);
        var resolved = Resolve(cell, cancellationToken);
        return Model.Train(_dataset, fold.Value.Training, resolved, _job.Options.Fit, cancellationToken);
    }

    /// <inheritdoc cref="CellFitter.Resolve"/>
    public Candidate Resolve(Cell cell, CancellationToken cancellationToken) =>
        _fitter.Resolve(cell, cancellationToken);

    /// <summary>Takes the job's shared work out of the cache. Cells that are running still end.</summary>
    public void Dispose() => Interlocked.Exchange(ref _close, null)?.Invoke();

    private CellResult Score(Cell cell, CancellationToken cancellationToken)
    {
        using var fold = _fitter.FoldOf(cell);
        var (forecasts, iterations, stop) = _fitter.Forecast(cell, fold.Value, cancellationToken);

        // An outer fold of a study is reported by the spread of its errors, whatever metric chose the candidate.
        var metric = cell.Split.Fold == Split.None ? Metric.Median : _metric;
        var (sum, count, errors) = Scores.Losses(fold.Value.Queries.Queries, forecasts, metric);
        return double.IsFinite(sum)
            ? new CellResult(sum, count, errors, iterations, stop)
            : CellResult.Failed($"The held-out loss is {sum}.");
    }
}
