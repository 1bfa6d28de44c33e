using System.Runtime.CompilerServices;

namespace GridCV.Engine;

/// <summary>
/// X x2 U2 x3 U3, which is all that the update of U1 needs of the data, with each asset's P3 x P3 Gram matrix G.
/// </summary>
/// <param name="rows">The rows of a frame.</param>
/// <param name="ranks">The ranks of the fit.</param>
/// <param name="memory">At least <see cref="Length"/> lanes.</param>
internal sealed class CondensedStreams(int rows, Ranks ranks, LaneBuffer memory)
{
    private readonly int _square = ranks.P3 * ranks.P3;
    private readonly int _stride = Stride(rows, ranks);

    public static int Length(PackedStreams streams, Ranks ranks) => checked(streams.Layout.Batches * Stride(streams.Rows, ranks));

    /// <summary>P3 x rows x P2.</summary>
    public Span<Lanes> Values(int batch) => memory.Part(batch, _stride)[_square..];

    public Span<Lanes> Gram(int batch) => memory.Part(batch, _stride)[.._square];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CondensedStreams Update(PackedStreams streams, Basis basis)
    {
        var (rank, width) = (ranks.P3, rows * ranks.P2);
        for (var batch = 0; batch < streams.Layout.Batches; batch++)
        {
            using var scope = Scratch.Open();
            var frames = streams.Layout.Frames(batch);
            var time = basis.TimeRows(frames);
            var narrowed = Scratch.Take(frames.Length * width).Span;
            streams.Reduce(batch, FrameAxis.Columns, basis.Columns, narrowed);
            new Mode(1, frames.Length, width).Reduce<double>(narrowed, time, rank, Values(batch));

            var gram = Scratch.Take(LowerTriangle.Length(rank)).Span;
            new Mode(1, frames.Length, 1).Reduce<double>(streams.Layout.Seen(batch), LowerTriangle.OuterProducts(time, rank), gram.Length, gram);
            LowerTriangle.ToSquare(gram, rank, Gram(batch));
        }

        return this;
    }

    private static int Stride(int rows, Ranks ranks) => ranks.P3 * (ranks.P3 + (rows * ranks.P2));
}
