using GridCV.Engine.Baselines;
using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Predicting;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Jobs;

/// <summary>The held-out forecasts of a cell, and how its fit ended.</summary>
internal sealed record CellForecasts(Forecast[] Forecasts, int Iterations, StopReason Stop);

/// <summary>
/// Fits a cell's basis to its fold, and forecasts the held-out assets. Whatever other cells need too comes from the
/// shared work: the prepared fold, the start of the fit, and a baseline's completed streams.
/// </summary>
internal sealed class CellFitter(Dataset dataset, Job job, SharedWork shared)
{
    /// <summary>The share of each mode's variance that the paper's first baseline keeps.</summary>
    private const double BaselineFve = 0.97;

    private FitOptions Options => job.Options.Fit;

    public Lease<PreparedFold> FoldOf(Cell cell)
    {
        var key = FoldKey(cell);
        return shared.Folds.Get(key, context => new PreparedFold(dataset, job, key.Split, key.RankLimit, context));
    }

    public CellForecasts Forecast(Cell cell, PreparedFold fold, CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        return cell.Method == Method.Supervised
            ? ForecastSupervised(cell, fold, cancellationToken)
            : ForecastBaseline(cell, fold, cancellationToken);
    }

    /// <summary>The cell's candidate, with any ranks that are left to the variance filled in.</summary>
    public Candidate Resolve(Cell cell, CancellationToken cancellationToken)
    {
        if (cell.Candidate.Ranks != Ranks.ByVariance)
        {
            return cell.Candidate;
        }

        using var completion = CompletionOf(cell, cancellationToken);
        var fraction = cell.Method == Method.Mpca ? BaselineFve : job.Options.Fve!.Value;
        return cell.Candidate with { Ranks = completion.Value.RanksExplaining(fraction) };
    }

    private static (Split Split, int RankLimit) FoldKey(Cell cell) =>
        (cell.Split, TrainingSet.RankLimitOf(cell.Candidate.Ranks));

    private CellForecasts ForecastSupervised(Cell cell, PreparedFold fold, CancellationToken cancellationToken)
    {
        var (fit, stop) = Fit(cell, fold.Training, cancellationToken);
        var training = TrainingOf(cell, fold, fit.Projection, fit.Basis) with { WholeCores = fit.UnsupervisedCores };
        return new CellForecasts(Predict(training, fold, fold.HeldOutCores(fit.Basis)), fit.Iterations, stop);
    }

    /// <summary>
    /// The paper's baselines take their features from the completed streams. A stream that is cut at an age has no
    /// future to complete, so under the live protocol they differ from the supervised method in the basis alone.
    /// </summary>
    private CellForecasts ForecastBaseline(Cell cell, PreparedFold fold, CancellationToken cancellationToken)
    {
        var ranks = Resolve(cell, cancellationToken).Ranks;
        fold.Training.CheckFits(ranks);
        using var lease = CompletionOf(cell, cancellationToken);
        var completion = lease.Value;
        var basis = Mpca.Fit(completion, ranks);
        var streams = completion.HeldOut is null ? fold.Training.Streams : completion.Training;
        var training = TrainingOf(cell, fold, Projection.Of(streams, basis), basis);
        var cores = completion.HeldOut is { } heldOut
            ? fold.Queries.Extract(Projection.Of(heldOut, basis), basis, completed: true)
            : fold.HeldOutCores(basis);
        return new CellForecasts(Predict(training, fold, cores), Mpca.Sweeps, StopReason.Converged);
    }

    private CoreTraining TrainingOf(Cell cell, PreparedFold fold, Projection streams, Basis basis) =>
        new(streams, basis, fold.Training.Lives, cell.Candidate.Law, Options.Degree, dataset.Timeline);

    private Forecast[] Predict(CoreTraining training, PreparedFold fold, LaneBuffer cores) =>
        CoreHeads.For(Options.Rules).Predict(training, fold.Queries, cores);

    /// <summary>Runs the block updates from the start that all alphas of the cell's family share.</summary>
    private (BlockFit Fit, StopReason Stop) Fit(Cell cell, TrainingSet training, CancellationToken cancellationToken)
    {
        using var lease = shared.Starts.Get(cell.Family, _ =>
        {
            var ranks = Resolve(cell, cancellationToken).Ranks;
            return Start.Of(training, ranks, cell.Candidate.Law, Options, cancellationToken);
        });
        var start = lease.Value;
        if (start.IsFitAt(cell.Candidate.Alpha))
        {
            return start.Continue(training, cell.Candidate, Options, statistics: null, cancellationToken);
        }

        using var statistics = shared.StartStatistics.Get(
            cell.Family, context => new StartStatistics(training.Streams, start.Basis, context));
        return start.Continue(training, cell.Candidate, Options, statistics.Value, cancellationToken);
    }

    private Lease<Completion> CompletionOf(Cell cell, CancellationToken cancellationToken) =>
        shared.Completions.Get(FoldKey(cell), context =>
        {
            using var lease = FoldOf(cell);
            var fold = lease.Value;
            var heldOut = Options.Rules.UsesWholeStreams && fold.IsUniform ? fold.HeldOut : null;
            return new Completion(fold.Training, heldOut, Options.Degree, context, cancellationToken);
        });
}
