using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Projecting;

/// <summary>
/// Computes U1' X U2 for one frame at a time, straight from an asset's own memory. Neighbouring columns share the
/// lanes.
/// </summary>
internal sealed class FrameProjector
{
    private readonly Factor _rows;
    private readonly int _columns;
    private readonly int _columnRank;
    private readonly LaneBuffer _columnLanes;

    public FrameProjector(Factor rows, Factor columns)
    {
        // A frame of one column is treated as one row: the memory is the same, and its values then fill the lanes.
        if (columns.Size == 1)
        {
            (rows, columns) = (columns, rows);
        }

        _rows = rows;
        _columns = columns.Size;
        _columnRank = columns.Rank;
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
        // Cache blocking: a band of this many rows stays in the L1 cache while the kernel passes over it.
        const int BandRows = 16;
        using var scope = Scratch.Open();
        var padded = Scratch.Take(BandRows * Groups).Span;
        var byRows = Scratch.Take(_rows.Rank * Groups).Span;
        var byBothSides = Scratch.Take(Width).Span;
        for (var top = 0; top < _rows.Size; top += BandRows)
        {
            var height = Math.Min(BandRows, _rows.Size - top);
            for (var i = 0; i < height; i++)
            {
                var row = padded.Slice(i * Groups, Groups);
                row[^1] = default;
                frame.Slice((top + i) * _columns, _columns).CopyTo(row.Flat());
            }

            new Mode(1, height, Groups)
                .Reduce<double>(padded, _rows.Values.AsSpan(top * _rows.Rank), _rows.Rank, byRows, add: top > 0);
        }

        new Mode(_rows.Rank, Groups, 1).Reduce<Lanes>(byRows, _columnLanes.Span, _columnRank, byBothSides);
        Vectors.SumLanes(byBothSides, projected);
    }
}
