using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Fitting;

/// <summary>
/// The first results of a fit, which depend on its start and not on alpha. Sharing them among the alphas saves two of
/// a typical cell's three passes over the data.
/// </summary>
internal sealed class StartStatistics : ICached
{
    private const long MaxBytes = 12L << 20;

    public StartStatistics(PackedStreams streams, Basis basis, BuildContext context)
    {
        using var scope = Scratch.Open();
        var fit = new BlockFit(streams, basis);
        var coresLength = fit.UnsupervisedCores.Length;
        var gramsLength = fit.Solver.GramFactors.Length;
        var partialLength = PartialProjection.Length(streams, basis.Ranks());
        var memory = context.Take(checked(coresLength + gramsLength + partialLength));

        Objective = fit.Objective;
        Bytes = memory.Bytes;
        Cores = memory.Slice(0, coresLength);
        GramFactors = memory.Slice(coresLength, gramsLength);
        Partial = new PartialProjection(
            streams.Rows, basis.Ranks(), memory.Slice(coresLength + gramsLength, partialLength));

        fit.UnsupervisedCores.Span.CopyTo(Cores.Span);
        fit.Solver.GramFactors.Span.CopyTo(GramFactors.Span);
        Partial.Update(streams, basis);
    }

    /// <summary>Whether they are small enough to keep.</summary>
    public static bool AreSmall(PackedStreams streams, Basis basis) =>
        (long)PartialProjection.Length(streams, basis.Ranks()) * LaneBuffer.LaneBytes <= MaxBytes;

    /// <summary>The squared error of the frames.</summary>
    public double Objective { get; }

    /// <summary>The unsupervised cores.</summary>
    public LaneBuffer Cores { get; }

    /// <summary>The Cholesky factors of the cores' Gram matrices.</summary>
    public LaneBuffer GramFactors { get; }

    /// <summary>What the first update of U1 needs.</summary>
    public PartialProjection Partial { get; }

    public long Bytes { get; }
}
