namespace GridCV.Engine;

/// <summary>
/// What every alpha would work out first from the same start: two of a typical cell's three passes over the data.
/// </summary>
internal sealed class StartStatistics : ICached
{
    public StartStatistics(PackedStreams streams, Basis basis, BuildContext context)
    {
        using var scope = Scratch.Open();
        var fit = new BlockFit(streams, basis);
        var (cores, grams, condensed) =
            (fit.UnsupervisedCores.Length, fit.Solver.GramFactors.Length, CondensedStreams.Length(streams, basis.Ranks()));
        var memory = context.Take(checked(cores + grams + condensed));
        (Objective, Bytes) = (fit.Objective, memory.Bytes);
        (Cores, GramFactors) = (memory.Slice(0, cores), memory.Slice(cores, grams));
        fit.UnsupervisedCores.Span.CopyTo(Cores.Span);
        fit.Solver.GramFactors.Span.CopyTo(GramFactors.Span);
        Condensed = new CondensedStreams(streams.Rows, basis.Ranks(), memory.Slice(cores + grams, condensed));
        Condensed.Update(streams, basis);
    }

    public double Objective { get; }

    public LaneBuffer Cores { get; }

    public LaneBuffer GramFactors { get; }

    public CondensedStreams Condensed { get; }

    public long Bytes { get; }
}
