using System.Text.Json.Serialization;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Projecting;

/// <summary>The three factors U1, U2 and U3 that all assets share, each with orthonormal columns.</summary>
internal sealed record Basis(Factor Rows, Factor Columns, Factor Time)
{
    /// <summary>
    /// Whether U1 and U2 are filters, which subtract what hides the wear, and not directions that the frames lie along.
    /// A filter needs every entry, so a frame's holes are filled first.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsFilter { get; init; }

    public Ranks Ranks() => new(Rows.Rank, Columns.Rank, Time.Rank);

    public long Bytes() => Rows.Bytes + Columns.Bytes + Time.Bytes;

    /// <summary>U1 for the rows, or U2 for the columns.</summary>
    public Factor Along(FrameAxis axis) => axis == FrameAxis.Rows ? Rows : Columns;

    public Basis Copy() => new(Rows.Copy(), Columns.Copy(), Time.Copy());

    /// <summary>The rows of U3 for these frame numbers. A frame later than any in training gets zeros.</summary>
    public ReadOnlySpan<double> TimeRows(ReadOnlySpan<int> frames) => FrameRows.Of(Time.Values, Time.Rank, frames);
}
