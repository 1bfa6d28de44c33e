using GridCV.Engine.Caching;
using GridCV.Engine.Data;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Predicting;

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
        FleetChecks.ForTraining(dataset);
        RankGrid.Of(dataset, grid, dataset.Assets.Count(asset => asset.Failed), []);
        var rankLimit = TrainingSet.RankLimitOf(candidate.Ranks);
        var training = new TrainingSet(dataset, dataset.Assets, options, rankLimit, BuildContext.Plain);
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
        var start = Start.Of(training, candidate.Ranks, candidate.Law, options, cancellationToken);
        var (fit, stop) = start.Continue(training, candidate, options, statistics: null, cancellationToken);
        var basis = training.Expand(fit.Basis);
        var projector = new StreamProjector(basis);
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
            start.Iterations + fit.Iterations, stop, training.Preparation, basis, [.. assets]);
    }
}
