namespace GridCV.Engine;

/// <summary>Computes the cells of one job. Any number of threads may use it.</summary>
internal sealed class CellRunner : IDisposable
{
    /// <summary>The share of each mode's variance that the paper's first baseline keeps.</summary>
    private const double BaselineFve = 0.97;

    private readonly Dataset _dataset;
    private readonly Job _job;
    private readonly Metric _metric;
    private readonly SharedWork _shared;
    private Action? _close;

    public CellRunner(Dataset dataset, Job job, WorkCache cache)
    {
        var id = job.IdFor(dataset.Hash);
        (_dataset, _job, _metric) = (dataset, job, Scores.MetricFor(dataset, job.Options));
        (_shared, _close) = (cache.Open(id, dataset, job), () => cache.Close(id));
    }

    private FitOptions Options => _job.Options.Fit;

    /// <summary>
    /// Fits and scores a cell. A fault of the cell comes back as a failed result. Cancellation and lack of memory are thrown, as
    /// they say nothing about the cell.
    /// </summary>
    public CellResult Run(Cell cell, CancellationToken cancellationToken)
    {
        try
        {
            using var fold = FoldOf(cell);
            var (forecasts, iterations, stop) = Forecast(cell, fold.Value, cancellationToken);

            // An outer fold of a study is reported by the spread of its errors, whatever metric chose the candidate.
            var (sum, count, errors) =
                Scores.Losses(fold.Value.Queries.Queries, forecasts, cell.Split.Fold == Split.None ? Metric.Median : _metric);
            return double.IsFinite(sum)
                ? new CellResult(sum, count, errors, iterations, stop)
                : CellResult.Failed($"The held-out loss is {sum}.");
        }
        catch (Exception fault) when (fault is not (OperationCanceledException or OutOfMemoryException))
        {
            return CellResult.Failed(
                fault is FitException or InputException ? fault.Message : $"{fault.GetType().Name}: {fault.Message}");
        }
    }

    /// <summary>The held-out predictions behind a cell's score.</summary>
    public ScoredPrediction[] Predictions(Cell cell, CancellationToken cancellationToken)
    {
        using var lease = FoldOf(cell);
        var (fold, forecasts) = (lease.Value, Forecast(cell, lease.Value, cancellationToken).Forecasts);
        return Scores.Describe(fold.Queries.Queries, forecasts, fold.Training.Lives, _dataset.Timeline, level: 0.9);
    }

    /// <summary>Fits a candidate to all the assets.</summary>
    public Model Refit(Candidate candidate, CancellationToken cancellationToken)
    {
        var cell = new Cell(Split.Whole, Method.Supervised, candidate);
        using var fold = FoldOf(cell);
        return Model.Train(_dataset, fold.Value.Training, Resolve(cell, cancellationToken), Options, cancellationToken);
    }

    /// <summary>The cell's candidate, with any ranks that are left to the variance filled in.</summary>
    public Candidate Resolve(Cell cell, CancellationToken cancellationToken)
    {
        if (cell.Candidate.Ranks != Ranks.ByVariance)
        {
            return cell.Candidate;
        }

        using var completion = CompletionOf(cell, cancellationToken);
        var share = cell.Method == Method.Mpca ? BaselineFve : _job.Options.Fve!.Value;
        return cell.Candidate with { Ranks = completion.Value.RanksExplaining(share) };
    }

    /// <summary>Takes the job's shared work out of the cache. Cells that are running still end.</summary>
    public void Dispose() => Interlocked.Exchange(ref _close, null)?.Invoke();

    private static (Split, int) FoldKey(Cell cell) => (cell.Split, TrainingSet.RankLimitOf(cell.Candidate.Ranks));

    private (Forecast[] Forecasts, int Iterations, StopReason Stop) Forecast(
        Cell cell, PreparedFold fold, CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        Predictor PredictorOf(Projection training, Basis basis) =>
            new(training, basis, fold.Training.Lives, cell.Candidate.Law, Options, _dataset.Timeline);

        if (cell.Method == Method.Supervised)
        {
            var (fit, stop) = Fit(cell, fold.Training, cancellationToken);
            var predictor = PredictorOf(fit.Projection, fit.Basis) with { WholeCores = fit.UnsupervisedCores };
            return (predictor.Predict(fold.Queries, fold.HeldOutCores(fit.Basis)), fit.Iterations, stop);
        }

        var ranks = Resolve(cell, cancellationToken).Ranks;
        fold.Training.CheckFits(ranks);
        using var completion = CompletionOf(cell, cancellationToken);
        var basis = Mpca.Fit(completion.Value, ranks);

        // The paper's baselines take their features from the completed streams. A stream cut at a landmark has no future to
        // complete, so under the live protocol they differ from the supervised method in the basis alone.
        var forecasts = completion.Value.HeldOut is { } heldOut
            ? PredictorOf(Projection.Of(completion.Value.Training, basis), basis)
                .Predict(fold.Queries, fold.Queries.Extract(Projection.Of(heldOut, basis), basis, completed: true))
            : PredictorOf(Projection.Of(fold.Training.Streams, basis), basis).Predict(fold.Queries, fold.HeldOutCores(basis));
        return (forecasts, Mpca.Sweeps, StopReason.Converged);
    }

    private (BlockFit Fit, StopReason Stop) Fit(Cell cell, TrainingSet training, CancellationToken cancellationToken)
    {
        using var lease = _shared.Starts.Get(
            cell.Family,
            _ => Start.Of(training, Resolve(cell, cancellationToken).Ranks, cell.Candidate.Law, Options, cancellationToken));
        var start = lease.Value;
        if (start.IsFitAt(cell.Candidate.Alpha))
        {
            return start.Continue(training, cell.Candidate, Options, statistics: null, cancellationToken);
        }

        using var statistics =
            _shared.StartStatistics.Get(cell.Family, context => new StartStatistics(training.Streams, start.Basis, context));
        return start.Continue(training, cell.Candidate, Options, statistics.Value, cancellationToken);
    }

    private Lease<PreparedFold> FoldOf(Cell cell) => _shared.Folds.Get(
        FoldKey(cell), context => new PreparedFold(_dataset, _job, cell.Split, TrainingSet.RankLimitOf(cell.Candidate.Ranks), context));

    private Lease<Completion> CompletionOf(Cell cell, CancellationToken cancellationToken) => _shared.Completions.Get(
        FoldKey(cell),
        context =>
        {
            using var fold = FoldOf(cell);
            var completesHeldOut = Options.Protocol == Protocol.Paper && fold.Value.IsUniform;
            return new Completion(
                fold.Value.Training, completesHeldOut ? fold.Value.HeldOut : null, Options.Degree, context, cancellationToken);
        });
}
