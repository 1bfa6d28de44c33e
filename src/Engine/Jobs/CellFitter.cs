using GridCV.Engine.Baselines;
using GridCV.Engine.Blending;
using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Features;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;
using GridCV.Engine.Selection;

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

    public Lease<PreparedFold> FoldOf(Cell cell) =>
        shared.Folds.Get(FoldKey.Of(cell), context =>
            new PreparedFold(dataset, job, FoldKey.Of(cell), context, PreparationOf(cell, context)));

    public CellForecasts Forecast(Cell cell, PreparedFold fold, QueryCores queries, CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        return cell.Method != Method.Supervised ? ForecastBaseline(cell, fold, queries, cancellationToken)
            : Options.Rules.UsesWholeStreams ? ForecastFromFittedCores(cell, fold, queries, cancellationToken)
            : ForecastFromFittedBasis(cell, fold, queries, cancellationToken);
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

    /// <summary>
    /// Scores a cell of the grid. Cells that come to one fit share its score: all alphas where frames have holes, and
    /// all P1 from the number of channels that the screening has left.
    /// </summary>
    public CellResult ScoreOnce(Cell cell, PreparedFold fold, Func<CellResult> score)
    {
        var training = fold.Training;
        var feasible = training.Feasible(cell.Candidate);
        if (Options.Rules.UsesWholeStreams || cell.Method != Method.Supervised
            || !(training.Streams.HasHoles || feasible.Ranks.P1 == training.Rows))
        {
            return score();
        }

        using var cached = shared.Scores.Get((FoldKey.Of(cell), feasible), _ =>
        {
            var result = score();
            return new(result, (result.Errors.Length * sizeof(float)) + 512);
        });
        return cached.Value.Value;
    }

    /// <summary>A cell's factors under the live protocol. The projection lasts as long as the caller's scope.</summary>
    private LiveFit FitLive(Cell cell, TrainingSet training, CancellationToken cancellationToken)
    {
        var candidate = training.Feasible(Resolve(cell, cancellationToken));
        using var start = StartOf(cell, cancellationToken);
        if (candidate.Alpha == 1)
        {
            return LiveFit.Unsupervised(training, start.Value, Options, cancellationToken);
        }

        var frames = FrameFitOf(FoldKey.Of(cell), candidate, training, cancellationToken);
        var signals = SignalsOf(FoldKey.Of(cell), candidate, training.Streams, frames);
        return LiveFit.Supervised(frames, signals, start.Value, Options, cancellationToken);
    }

    /// <summary>A member's forecasts of all the held-out cuts.</summary>
    public CurveForecast[] ForecastMember(Cell cell, PreparedFold fold, CancellationToken cancellationToken)
    {
        var queries = fold.AllQueries.Queries;
        if (cell.Head == HeadChoice.Age)
        {
            return Array.ConvertAll(queries, query => CurveForecast.FromAge(query, fold.AgeLaw));
        }

        if (cell.Head == HeadChoice.Landmark)
        {
            var laws = Forecast(cell, fold, fold.AllQueries, cancellationToken).Forecasts;
            return [.. laws.Zip(queries, (law, query) => CurveForecast.FromLandmark(law, query, fold.AgeLaw))];
        }

        using var rows = RowsOf(cell, cancellationToken);
        return rows.Value.Forecast(FitHead(cell, rows.Value, cancellationToken));
    }

    /// <summary>A study's outer fold judges the model that would be saved, so it is fitted as that one is.</summary>
    public IHeadModel FitHead(Cell cell, HazardFold rows, CancellationToken cancellationToken) =>
        HeadRegistry.Get(cell.Head.Name).Fit(
            rows.Training.ForHead(Options.Seed, isFinal: cell.Split.Fold == Split.None),
            cell.Head.Values(),
            cancellationToken);

    /// <summary>The rows of features that a cell's factors give, which all heads on those factors share.</summary>
    public Lease<HazardFold> RowsOf(Cell cell, CancellationToken cancellationToken)
    {
        using var lease = FoldOf(cell);
        var fold = lease.Value;
        var source = SignalMap.SourceOf(Resolve(cell, cancellationToken), fold.Training);
        return shared.HazardFolds.Get(
            (FoldKey.Of(cell), source),
            context => new HazardFold(fold, MapOf(), dataset.Timeline, Options.Seed, context, cancellationToken));

        SignalMap MapOf() => source.Alpha == 1
            ? SignalMap.Unsupervised(fold.Training, source.Ranks, Options, cancellationToken)
            : SignalMap.Supervised(
                fold.Training, FrameFitOf(FoldKey.Of(cell), source, fold.Training, cancellationToken));
    }

    /// <summary>A landmark member has the same start as the grid's cells of its candidate.</summary>
    private static Cell FamilyOf(Cell cell) => new Cell(cell.Split, cell.Method, cell.Candidate).Family;

    /// <summary>The paper's regression takes the cores that the fit ends with.</summary>
    private CellForecasts ForecastFromFittedCores(
        Cell cell, PreparedFold fold, QueryCores queries, CancellationToken cancellationToken)
    {
        var (fit, stop) = Fit(cell, fold.Training, cancellationToken);
        var training = TrainingOf(cell, fold, fit.Projection, fit.Basis) with { WholeCores = fit.UnsupervisedCores };
        return new CellForecasts(Predict(training, queries, fold.CoresOf(queries, fit.Basis)), fit.Iterations, stop);
    }

    /// <summary>Landmark regressions make cores of their own.</summary>
    private CellForecasts ForecastFromFittedBasis(
        Cell cell, PreparedFold fold, QueryCores queries, CancellationToken cancellationToken)
    {
        var (basis, streams, iterations, stop) = FitLive(cell, fold.Training, cancellationToken);
        var training = TrainingOf(cell, fold, streams, basis);
        return new CellForecasts(Predict(training, queries, fold.CoresOf(queries, basis)), iterations, stop);
    }

    private Preparation PreparationOf(Cell cell, BuildContext context)
    {
        using var cached = shared.Preparations.Get((cell.Split, cell.Candidate.View), _ =>
        {
            var training = new Folds(dataset, job.Options, job.OuterFolds).Divide(cell.Split).Training;
            var preparation = PreparationLearner.Learn(dataset, training, cell.Candidate.View, Options, context);
            return new(preparation, preparation.Bytes(dataset.Rows, dataset.Columns));
        });
        return cached.Value.Value;
    }

    /// <summary>The streams' projection on a frame fit, in scratch memory. It does not depend on P3.</summary>
    private Projection SignalsOf(FoldKey fold, Candidate candidate, PackedStreams streams, FrameFit frames)
    {
        var (alpha, ranks, _) = candidate;
        var signals = new Projection(streams.Layout, ranks, hasHoles: false);
        var basis = frames.WithoutTime;
        if (signals.All.Bytes > SharedWork.MaxSignalBytes)
        {
            signals.Update(streams, basis);
            return signals;
        }

        using var cached = shared.Signals.Get((fold, alpha, ranks.P1, ranks.P2), context =>
        {
            var kept = context.Take(signals.All.Length);
            signals.Update(streams, basis);
            signals.All.Span.CopyTo(kept.Span);
            return new(kept, kept.Bytes);
        });
        cached.Value.Value.Span.CopyTo(signals.All.Span);
        return signals;
    }

    private FrameFit FrameFitOf(
        FoldKey fold, Candidate candidate, TrainingSet training, CancellationToken cancellationToken)
    {
        var (alpha, ranks, _) = candidate;
        fold = fold with { IsHistory = false };
        using var fit = shared.FrameFits.Get((fold, alpha, ranks.P1, ranks.P2), _ =>
        {
            var space = training.FilterSpace(ranks);
            using var moments = shared.Moments.Get((fold, space), _ => training.MomentsIn(space));
            return FrameFit.Of(moments.Value, alpha, ranks, Options, cancellationToken);
        });
        return fit.Value;
    }

    /// <summary>
    /// The paper's baselines take their features from the completed streams. A stream that is cut at an age has no
    /// future to complete, so under the live protocol they differ from the supervised method in the basis alone.
    /// </summary>
    private CellForecasts ForecastBaseline(
        Cell cell, PreparedFold fold, QueryCores queries, CancellationToken cancellationToken)
    {
        var ranks = Resolve(cell, cancellationToken).Ranks;
        fold.Training.CheckFits(ranks);
        using var lease = CompletionOf(cell, cancellationToken);
        var completion = lease.Value;
        var basis = Mpca.Fit(completion, ranks);
        var streams = completion.HeldOut is null ? fold.Training.Streams : completion.Training;
        var training = TrainingOf(cell, fold, Projection.Of(streams, basis), basis);
        var cores = completion.HeldOut is { } heldOut
            ? queries.Extract(Projection.Of(heldOut, basis), basis, completed: true)
            : fold.CoresOf(queries, basis);
        return new CellForecasts(Predict(training, queries, cores), Mpca.Sweeps, StopReason.Converged);
    }

    private CoreTraining TrainingOf(Cell cell, PreparedFold fold, Projection streams, Basis basis) =>
        new(streams, basis, fold.Training.Lives, cell.Candidate.Law, Options.Degree, dataset.Timeline);

    private Forecast[] Predict(CoreTraining training, QueryCores queries, LaneBuffer cores) =>
        CoreHeads.For(Options.Rules).Predict(training, queries, cores);

    /// <summary>Runs the paper's block updates from the start that all alphas of the cell's family share.</summary>
    private (BlockFit Fit, StopReason Stop) Fit(Cell cell, TrainingSet training, CancellationToken cancellationToken)
    {
        using var lease = StartOf(cell, cancellationToken);
        var start = lease.Value;
        if (job.Options.Alphas is [_] || !StartStatistics.AreSmall(training.Streams, start.Basis))
        {
            return start.Continue(training, cell.Candidate, Options, statistics: null, cancellationToken);
        }

        using var statistics = shared.StartStatistics.Get(
            FamilyOf(cell), context => new StartStatistics(training.Streams, start.Basis, context));
        return start.Continue(training, cell.Candidate, Options, statistics.Value, cancellationToken);
    }

    private Lease<Start> StartOf(Cell cell, CancellationToken cancellationToken) =>
        shared.Starts.Get(FamilyOf(cell), _ =>
        {
            using var fold = FoldOf(cell);
            var ranks = fold.Value.Training.Feasible(Resolve(cell, cancellationToken)).Ranks;
            return Start.Of(fold.Value.Training, ranks, cell.Candidate.Law, Options, cancellationToken);
        });

    private Lease<Completion> CompletionOf(Cell cell, CancellationToken cancellationToken) =>
        shared.Completions.Get(FoldKey.Of(cell), context =>
        {
            using var lease = FoldOf(cell);
            var fold = lease.Value;
            var heldOut = Options.Rules.UsesWholeStreams && fold.IsUniform ? fold.HeldOut : null;

            // The paper's baselines regress on every completed stream. Otherwise only the directions are wanted.
            var streams = heldOut is null && !Options.Exact
                ? CompletionSample.Of(fold.Training, context)
                : fold.Training.Streams;
            return new Completion(fold.Training, streams, heldOut, Options.Degree, context, cancellationToken);
        });
}
