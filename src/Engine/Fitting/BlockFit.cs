namespace GridCV.Engine;

/// <summary>
/// The paper's Algorithm 1. It minimises alpha |observed(X - S x U1 x U2 x U3)|^2 + (1 - alpha) loss(y, beta0 + s . beta) one
/// block at a time, in the order U1, U2, U3, (beta, sigma), S.
/// </summary>
/// <remarks>It lives in scratch memory, and an iteration allocates nothing.</remarks>
internal sealed class BlockFit
{
    private readonly PackedStreams _streams;
    private readonly CondensedStreams _condensed;

    /// <summary>Every packed frame reduced by U1. The update of U2 leaves them, and that of U3 takes them up.</summary>
    private readonly LaneBuffer _halves;

    /// <summary>The condensed streams for the first iteration, when a start statistics has them.</summary>
    private CondensedStreams? _ready;

    /// <summary>Begins at a copy of the basis, with the cores that fit the frames best.</summary>
    /// <param name="streams">The training streams.</param>
    /// <param name="basis">Where to begin.</param>
    /// <param name="statistics">
    /// Saves the first passes over the data. <see cref="Projection"/> is then empty until an iteration is made.
    /// </param>
    public BlockFit(PackedStreams streams, Basis basis, StartStatistics? statistics = null)
    {
        (_streams, Basis, var ranks) = (streams, basis.Copy(), basis.Ranks());
        Cores = Scratch.Take(streams.Layout.Batches * ranks.Features);
        UnsupervisedCores = Scratch.Take(Cores.Length);
        Projection = new Projection(streams.Layout, ranks, streams.HasHoles);
        Solver = new CoreSolver(Projection, Basis);
        _condensed = new CondensedStreams(streams.Rows, ranks, Scratch.Take(CondensedStreams.Length(streams, ranks)));
        _halves = Scratch.Take(checked(streams.Layout.TotalSlots * ranks.P1 * streams.Columns));
        if (statistics is null)
        {
            Projection.Update(streams, Basis);
            UpdateCores();
            return;
        }

        (Objective, _ready) = (statistics.Objective, statistics.Condensed);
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

    /// <summary>Lets the lives in, given their regression on <see cref="UnsupervisedCores"/>.</summary>
    public void Supervise(TrainingLives lives, LifeLaw law, double alpha, LinearModel first)
    {
        if (alpha < 1)
        {
            Supervision = new Supervision(lives, law, alpha, Solver.Features);
            Supervision.Adopt(first);
            Objective += Supervision.Pull(Solver, Cores);
        }
    }

    /// <summary>Iterates until the objective falls by less than the tolerance.</summary>
    public StopReason Run(FitOptions options, CancellationToken cancellationToken)
    {
        while (Iterations < options.MaxIterations)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var before = Objective;
            Iterate();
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

    public void Iterate()
    {
        var images = BeginImageUpdate();
        images.UpdateRows();
        images.UpdateColumns();
        UpdateTime();
        Supervision?.Regress(Cores);
        UpdateCores();
        Iterations++;
    }

    public ImageUpdate BeginImageUpdate()
    {
        (var condensed, _ready) = (_ready ?? _condensed.Update(_streams, Basis), null);
        return new ImageUpdate(_streams, condensed, _halves, Basis, Cores);
    }

    public void UpdateTime()
    {
        Projection.Update(_streams, Basis, _halves);
        TimeUpdate.Run(Projection, Basis.Time, Cores);
    }

    public void UpdateCores()
    {
        Objective = _streams.TotalSumOfSquares - Solver.SolveAll(UnsupervisedCores);
        UnsupervisedCores.Span.CopyTo(Cores.Span);
        Objective += Supervision?.Pull(Solver, Cores) ?? 0;
    }
}
