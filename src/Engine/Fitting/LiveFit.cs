using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Fitting;

/// <summary>A candidate's three factors under the live protocol.</summary>
/// <param name="Basis">The factors.</param>
/// <param name="Streams">The training streams' projection on them, in scratch memory.</param>
/// <param name="Iterations">The iterations after the start.</param>
/// <param name="Stop">Why those ended.</param>
internal sealed record LiveFit(Basis Basis, Projection Streams, int Iterations, StopReason Stop)
{
    /// <summary>At alpha = 1 the lives play no part, and the paper's block updates give the factors.</summary>
    public static LiveFit Unsupervised(
        TrainingSet training, Start start, FitOptions options, CancellationToken cancellationToken)
    {
        var basis = start.Basis;
        var iterations = 0;
        if (start.Stop is not { } stop)
        {
            using var scope = Scratch.Open();
            var fit = new BlockFit(training.Streams, basis);
            stop = fit.Run(options, cancellationToken);
            basis = fit.Basis;
            iterations = fit.Iterations;
        }

        return new LiveFit(basis, Projection.Of(training.Streams, basis), iterations, stop);
    }

    /// <summary>The frames' factors are given, and the block updates fit U3 and the cores to their signals.</summary>
    public static LiveFit Supervised(
        FrameFit frames, Projection streams, Start start, FitOptions options, CancellationToken cancellationToken)
    {
        var basis = new Basis(frames.Rows, frames.Columns, start.Basis.Time.Copy()) { IsFilter = true };
        using var scope = Scratch.Open();
        var cores = Scratch.Take(streams.Layout.Batches * streams.Ranks.Features);
        var solver = new CoreSolver(streams, basis);
        var total = Vector512.Sum(Vectors.Dot(streams.All.Span, streams.All.Span));
        var explained = solver.SolveAll(cores);
        for (var iteration = 1; iteration <= options.MaxIterations; iteration++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var before = explained;
            TimeUpdate.Run(streams, basis.Time, cores);
            explained = solver.SolveAll(cores);
            if (!(explained - before > options.Tolerance * total))
            {
                return new LiveFit(basis, streams, frames.Iterations + iteration, frames.Stop);
            }
        }

        return new LiveFit(basis, streams, frames.Iterations + options.MaxIterations, StopReason.IterationLimit);
    }
}
