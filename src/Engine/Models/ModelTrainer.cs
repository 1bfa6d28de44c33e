using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Options;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Models;

/// <summary>Fits one candidate to all the assets of a dataset.</summary>
internal static class ModelTrainer
{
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
                asset.Name, asset.Life!.Value, asset.Failed, Fingerprint.OfPrefixes(asset).Last(),
                projected.FrameNumbers.ToArray(), projected.Values.ToArray());
        });
        return new ModelState(
            candidate, options, dataset.Rows, dataset.Columns, dataset.Timeline, dataset.Channels,
            dataset.Metadata.OrderBy(entry => entry.Key, StringComparer.Ordinal).ToDictionary(),
            start.Iterations + fit.Iterations, stop, training.Preparation, basis, [.. assets]);
    }

    /// <summary>What the preparation did to the training data, for the user.</summary>
    public static IEnumerable<string> Notices(Dataset dataset, ModelState model)
    {
        const int Named = 5;
        if (model.Preparation.Find<ChannelScaling>() is { } scaling)
        {
            var constant = dataset.Channels!.Where((_, i) => !scaling.Kept.Contains(i)).ToList();
            if (constant.Count > 0)
            {
                yield return $"Left out the channels that never change: {string.Join(", ", constant)}. "
                    + $"{SweepKey.KeepConstant} keeps them.";
            }

            if (model.Options.Standardize)
            {
                yield return $"Standardised {scaling.Kept.Length} channels to mean 0 and variance 1. "
                    + $"{SweepKey.NoStandardize} turns that off.";
            }
        }

        var glitches = dataset.Assets.Zip(model.Training)
            .SelectMany(pair => pair.First.FrameNumbers.ToArray().Except(pair.Second.Frames)
                .Select(frame => $"{pair.First.Name} frame {frame}"))
            .ToList();
        if (glitches.Count > 0)
        {
            yield return $"Treated {glitches.Count} glitch frame{(glitches.Count == 1 ? "" : "s")} as missing: "
                + $"{string.Join(", ", glitches.Take(Named))}{(glitches.Count > Named ? ", ..." : "")}. "
                + $"{SweepKey.NoScreen} keeps them.";
        }

        if (model.Options.Relative)
        {
            yield return "Subtracted each asset's starting state, the mean of its first "
                + $"{StartingState.Observations} frames.";
        }

        if (model.Stop == StopReason.IterationLimit)
        {
            yield return $"The winner's fit was still improving after {model.Options.MaxIterations} iterations. "
                + $"{SweepKey.MaxIterations} allows more.";
        }
    }
}
