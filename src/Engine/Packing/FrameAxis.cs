using GridCV.Engine.Numerics;

namespace GridCV.Engine.Packing;

/// <summary>The two axes of a frame.</summary>
internal enum FrameAxis
{
    Rows,
    Columns,
}

/// <summary>Lets one piece of code serve both axes of a frame.</summary>
internal static class FrameAxes
{
    public static FrameAxis Other(this FrameAxis axis) => axis == FrameAxis.Rows ? FrameAxis.Columns : FrameAxis.Rows;

    /// <summary>This axis as a mode of one matrix, stored row by row.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="size">The matrix's size along this axis.</param>
    /// <param name="otherSize">Its size along the other.</param>
    public static Mode ModeIn(this FrameAxis axis, int size, int otherSize) =>
        axis == FrameAxis.Rows ? new Mode(1, size, otherSize) : new Mode(otherSize, size, 1);
}
