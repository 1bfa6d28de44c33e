using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Fitting;

/// <summary>
/// The paper's Algorithm 1: block coordinate descent over U1, U2, U3, (beta, sigma) and S, in that order, on
/// <code>alpha |observed(X - S x U1 x U2 x U3)|^2 + (1 - alpha) loss(y, beta0 + s . beta)</code>
/// </summary>
/// <remarks>It is held in scratch memory, and an iteration allocates nothing.</remarks>
internal sealed class BlockFit
{
    private readonly PackedStreams _streams;

    /// <summary>
    /// U1' X for every frame. The update of U2 computes it, and the update of U3 reuses it. Null if it is too large.
    /// </summary>
    private readonly LaneBuffer? _rowProjections;

    /// <summary>The first iteration's partial projection, if the start's statistics were given.</summary>
    private PartialProjection? _firstPartial;

    /// <summary>Begins at a copy of the basis, with the cores that fit the frames best.</summary>
    /// <param name="streams">The training streams.</param>
    /// <param name="basis">Where to begin.</param>
    /// <param name="statistics">
    /// Saves the first passes over the data. <see cref="Projection"/> is then empty until an iteration is made.
    /// </param>
    /// <param name="projection">The streams' projection on the basis, if it is at hand. The fit takes it over.</param>
    /// <param name="maxKeptBytes">An iteration makes one more pass over the data rather than keep more.</param>
    public BlockFit(
        PackedStreams streams,
        Basis basis,
        StartStatistics? statistics = null,
        Projection? projection = null,
        long maxKeptBytes = 16L << 20)
    {
        var ranks = basis.Ranks();
        _streams = streams;
        Basis = basis.Copy();
        Cores = Scratch.Take(streams.Layout.Batches * ranks.Features);
        UnsupervisedCores = Scratch.Take(Cores.Length);
        Projection = projection
            ?? (statistics is null ? Projection.Of(streams, Basis) : new(streams.Layout, ranks, streams.HasHoles));
        Solver = new CoreSolver(Projection, Basis);
        _rowProjections = PackedStreams.BytesOf(streams.Layout, ranks.P1 * streams.Columns) > maxKeptBytes
            ? null
            : Scratch.Take(streams.Layout.TotalSlots * ranks.P1 * streams.Columns);
        if (statistics is null)
        {
            UpdateCores();
            return;
        }

        Objective = statistics.Objective;
        _firstPartial = statistics.Partial;
        statistics.Cores.Span.CopyTo(Cores.Span);
        statistics.Cores.Span.CopyTo(UnsupervisedCores.Span);
        statistics.GramFactors.Span.CopyTo(Solver.GramFactors.Span);
    }

    public Basis Basis { get; }

    /// <summary>S, batches x features.</summary>
    public LaneBuffer Cores { get; }

    /// <summary>The cores that the basis gives without the lives: the features of the final regression.</summary>
    public LaneBuffer UnsupervisedCores { get; }

    public Projection Projection { get; }

    public CoreSolver Solver { get; }

    /// <summary>Null while the fit is unsupervised.</summary>
    public Supervision? Supervision { get; private set; }

    /// <summary>The objective divided by alpha, which keeps its meaning as alpha goes to 0.</summary>
    public double Objective { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>Makes the fit supervised, given the regression on <see cref="UnsupervisedCores"/>.</summary>
    public void Supervise(TrainingLives lives, LifeLaw law, double alpha, LinearModel first)
    {
        if (alpha < 1)
        {
            Supervision = new Supervision(lives, law, alpha, first);
            Objective += Supervision.UpdateCores(Solver, Cores);
        }
    }

    /// <summary>Iterates until the objective falls by less than the tolerance.</summary>
    public StopReason Run(FitOptions options, CancellationToken cancellationToken)
    {
        // For a single column, the update of U1 has left U2 nothing to gain. The paper's protocol keeps its rounding.
        var keepsColumns = _streams.Columns == 1 && !options.Rules.UsesWholeStreams;
        while (Iterations < options.MaxIterations)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var before = Objective;
            Iterate(keepsColumns);
            if (!double.IsFinite(Objective))
            {
                throw new FitException($"The objective is {Objective} after iteration {Iterations}.");
            }

            if (before - Objective <= options.Tolerance * Math.Abs(before))
            {
                return StopReason.Converged;
            }
        }

        return StopReason.IterationLimit;
    }

    public void Iterate() => Iterate(keepsColumns: false);

    private void Iterate(bool keepsColumns)
    {
        using var scope = Scratch.Open();
        var images = BeginImageUpdate();
        images.UpdateRows();
        if (keepsColumns)
        {
            Projection.Update(_streams, Basis);
            TimeUpdate.Run(Projection, Basis.Time, Cores);
        }
        else
        {
            images.UpdateColumns();
            UpdateTime();
        }

        Supervision?.UpdateRegression(Cores);
        UpdateCores();
        Iterations++;
    }

    /// <summary>The update lasts as long as the caller's scope of scratch memory.</summary>
    public ImageUpdate BeginImageUpdate()
    {
        var ranks = Basis.Ranks();
        var partial = _firstPartial
            ?? new PartialProjection(_streams.Rows, ranks, Scratch.Take(PartialProjection.Length(_streams, ranks)))
                .Update(_streams, Basis);
        _firstPartial = null;
        return new ImageUpdate(_streams, partial, _rowProjections, Basis, Cores);
    }

    public void UpdateTime()
    {
        if (_rowProjections is { } kept)
        {
            Projection.Update(_streams, Basis, kept);
        }
        else
        {
            Projection.Update(_streams, Basis);
        }

        TimeUpdate.Run(Projection, Basis.Time, Cores);
    }

    /// <summary>
    /// Updates S. With orthonormal factors, the squared error is the total less what the cores explain.
    /// </summary>
    public void UpdateCores()
    {
        Objective = _streams.TotalSumOfSquares - Solver.SolveAll(UnsupervisedCores);
        UnsupervisedCores.Span.CopyTo(Cores.Span);
        Objective += Supervision?.UpdateCores(Solver, Cores) ?? 0;
    }
}
