using System.Runtime.CompilerServices;

namespace GridCV.Engine;

/// <summary>
/// Computes U1' X U2 for one frame at a time, straight from an asset's own memory. Neighbouring columns share the lanes.
/// </summary>
internal sealed class FrameProjector
{
    private readonly Factor _rows;
    private readonly int _columns;
    private readonly int _columnRank;
    private readonly LaneBuffer _columnLanes;

    public FrameProjector(Factor rows, Factor columns)
    {
        // A single column is the same memory as a single row, which fills the lanes.
        (_rows, columns) = columns.Size == 1 ? (columns, rows) : (rows, columns);
        (_columns, _columnRank) = (columns.Size, columns.Rank);
        _columnLanes = new LaneBuffer(Groups * _columnRank);
        for (var j = 0; j < _columns; j++)
        {
            var (group, lane) = Math.DivRem(j, LaneBuffer.Width);
            for (var k = 0; k < _columnRank; k++)
            {
                _columnLanes.Values[(((group * _columnRank) + k) * LaneBuffer.Width) + lane] = columns.Row(j)[k];
            }
        }
    }

    /// <summary>The number of values in a projected frame.</summary>
    public int Width => _rows.Rank * _columnRank;

    private int Groups => LaneBuffer.LengthFor(_columns);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(ReadOnlySpan<double> frame, Span<double> projected)
    {
        // A few rows at a time stay in the nearest cache while the kernel passes over them.
        const int Band = 16;
        using var scope = Scratch.Open();
        var padded = Scratch.Take(Band * Groups).Span;
        var half = Scratch.Take(_rows.Rank * Groups).Span;
        var whole = Scratch.Take(Width).Span;
        for (var top = 0; top < _rows.Size; top += Band)
        {
            var height = Math.Min(Band, _rows.Size - top);
            for (var i = 0; i < height; i++)
            {
                var row = padded.Slice(i * Groups, Groups);
                row[^1] = default;
                frame.Slice((top + i) * _columns, _columns).CopyTo(row.Flat());
            }

            new Mode(1, height, Groups)
                .Reduce<double>(padded, _rows.Values.AsSpan(top * _rows.Rank), _rows.Rank, half, add: top > 0);
        }

        new Mode(_rows.Rank, Groups, 1).Reduce<Lanes>(half, _columnLanes.Span, _columnRank, whole);
        Vectors.SumLanes(whole, projected);
    }
}
