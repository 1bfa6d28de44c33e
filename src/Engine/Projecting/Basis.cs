using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Projecting;

/// <summary>The three factors U1, U2 and U3 that all assets share, each with orthonormal columns.</summary>
internal sealed record Basis(Factor Rows, Factor Columns, Factor Time)
{
    public Ranks Ranks() => new(Rows.Rank, Columns.Rank, Time.Rank);

    public long Bytes() => Rows.Bytes + Columns.Bytes + Time.Bytes;

    /// <summary>U1 for the rows, or U2 for the columns.</summary>
    public Factor Along(FrameAxis axis) => axis == FrameAxis.Rows ? Rows : Columns;

    public Basis Copy() => new(Rows.Copy(), Columns.Copy(), Time.Copy());

    /// <summary>The rows of U3 for these frame numbers. A frame later than any in training gets zeros.</summary>
    public ReadOnlySpan<double> TimeRows(ReadOnlySpan<int> frames) => FrameRows.Of(Time.Values, Time.Rank, frames);
}
