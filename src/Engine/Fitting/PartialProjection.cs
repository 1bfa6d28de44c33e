using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Fitting;

/// <summary>
/// X x2 U2 x3 U3, which is all that the update of U1 needs of the data, and each asset's P3 x P3 Gram matrix G: the
/// sum of U3[t] U3[t]' over the frames t that it observed.
/// </summary>
/// <param name="rows">The rows of a frame.</param>
/// <param name="ranks">The ranks of the fit.</param>
/// <param name="memory">At least <see cref="Length"/> lanes.</param>
internal readonly struct PartialProjection(int rows, Ranks ranks, LaneBuffer memory)
{
    private readonly int _gramLength = ranks.P3 * ranks.P3;
    private readonly int _batchLength = BatchLength(rows, ranks);

    public static int Length(PackedStreams streams, Ranks ranks) =>
        checked(streams.Layout.Batches * BatchLength(streams.Rows, ranks));

    /// <summary>P3 x rows x P2.</summary>
    public Span<Lanes> Values(int batch) => memory.Part(batch, _batchLength)[_gramLength..];

    /// <summary>G, as a whole square matrix.</summary>
    public Span<Lanes> TimeGram(int batch) => memory.Part(batch, _batchLength)[.._gramLength];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PartialProjection Update(PackedStreams streams, Basis basis)
    {
        using var outer = Scratch.Open();
        var timeProducts = LowerTriangle.OuterProducts(basis.Time.Values, ranks.P3);
        for (var batch = 0; batch < streams.Layout.Batches; batch++)
        {
            using var scope = Scratch.Open();
            var frames = streams.Layout.Frames(batch);
            streams.ReduceColumnsAndTime(batch, basis.Columns, basis.TimeRows(frames), Values(batch));

            var gram = Scratch.Take(LowerTriangle.Length(ranks.P3)).Span;
            var outerProducts = FrameRows.Of(timeProducts, gram.Length, frames);
            new Mode(1, frames.Length, 1)
                .Reduce<double>(streams.Layout.Observed(batch), outerProducts, gram.Length, gram);
            LowerTriangle.ToSquare(gram, ranks.P3, TimeGram(batch));
        }

        return this;
    }

    private static int BatchLength(int rows, Ranks ranks) => ranks.P3 * (ranks.P3 + (rows * ranks.P2));
}
