using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Predicting;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Models;

/// <summary>Fits one candidate to all the assets of a dataset.</summary>
internal static class ModelTrainer
{
    /// <summary>Checks the candidate against the data, and fits it outside any sweep.</summary>
    public static ModelState FitAlone(
        Dataset dataset, Candidate candidate, FitOptions options, CancellationToken cancellationToken)
    {
        var (alpha, (p1, p2, p3), law) = candidate;
        var grid = new SweepOptions
        {
            Alphas = [alpha],
            P1 = [p1],
            P2 = [p2],
            P3 = [p3],
            Distributions = [law],
            Fit = options,
        };
        grid.Validate();
        if (!ViewGrid.Possible(dataset, options).Contains(candidate.View))
        {
            throw new InputException($"The view {candidate.View} does not suit this data or this protocol.");
        }

        FleetChecks.ForTraining(dataset);
        RankGrid.Of(dataset, grid, dataset.Assets.Count(asset => asset.Failed), []);
        var rankLimit = TrainingSet.RankLimitOf(candidate.Ranks);
        var training = new TrainingSet(dataset, dataset.Assets, options, rankLimit, BuildContext.Plain, candidate.View);
        var state = Fit(dataset, training, candidate, options, cancellationToken);
        return new TrainingSummary(dataset, options).AddTo(state);
    }

    /// <param name="dataset">The assets.</param>
    /// <param name="training">The same assets, made ready.</param>
    /// <param name="candidate">What to fit, with its ranks given.</param>
    /// <param name="options">How to fit it.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public static ModelState Fit(
        Dataset dataset,
        TrainingSet training,
        Candidate candidate,
        FitOptions options,
        CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        var (fitted, iterations, stop) = BasisOf(training, candidate, options, cancellationToken);
        var basis = training.Expand(fitted);
        var projector = new StreamProjector(basis, byFrames: options.Rules.UsesWholeStreams);
        var assets = dataset.Assets.Select((asset, index) =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            using var brief = Scratch.Open();
            var projected = projector.Project(training.Prepared(index));
            return new TrainingAsset(
                asset.Name,
                asset.Life!.Value,
                asset.Failed,
                default,
                projected.FrameNumbers.ToArray(),
                projected.Values.ToArray());
        });
        return new ModelState(
            candidate, options, dataset.Rows, dataset.Columns, dataset.Timeline, dataset.Channels,
            dataset.Metadata.OrderBy(entry => entry.Key, StringComparer.Ordinal).ToDictionary(),
            iterations, stop, training.Preparation, basis, [.. assets]);
    }

    private static (Basis Basis, int Iterations, StopReason Stop) BasisOf(
        TrainingSet training, Candidate candidate, FitOptions options, CancellationToken cancellationToken)
    {
        using var scope = Scratch.Open();
        var (alpha, ranks, law) = training.Feasible(candidate);
        var start = Start.Of(training, ranks, law, options, cancellationToken);
        if (options.Rules.UsesWholeStreams)
        {
            var (fit, stop) = start.Continue(training, candidate, options, statistics: null, cancellationToken);
            return (fit.Basis, start.Iterations + fit.Iterations, stop);
        }

        LiveFit Supervised()
        {
            var moments = training.MomentsIn(training.FilterSpace(ranks));
            var frames = FrameFit.Of(moments, alpha, ranks, options, cancellationToken);
            var signals = Projection.Of(training.Streams, new Basis(frames.Rows, frames.Columns, start.Basis.Time));
            return LiveFit.Supervised(frames, signals, start, options, cancellationToken);
        }

        var live = alpha == 1 ? LiveFit.Unsupervised(training, start, options, cancellationToken) : Supervised();
        return (live.Basis, start.Iterations + live.Iterations, live.Stop);
    }
}
