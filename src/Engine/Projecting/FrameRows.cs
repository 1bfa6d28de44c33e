using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Projecting;

/// <summary>Reads a matrix that has a row for each frame number, such as U3.</summary>
internal static class FrameRows
{
    /// <summary>Whether rising frame numbers have no gap, so that their rows lie side by side.</summary>
    public static bool AreConsecutive(ReadOnlySpan<int> frames) =>
        !frames.IsEmpty && frames[^1] - frames[0] == frames.Length - 1;

    /// <summary>
    /// The rows of some rising frame numbers, in place or in scratch memory. A frame past the last row gets zeros.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReadOnlySpan<double> Of(ReadOnlySpan<double> matrix, int width, ReadOnlySpan<int> frames)
    {
        var lastRow = matrix.Length / width;
        if (AreConsecutive(frames) && frames[^1] <= lastRow)
        {
            return matrix.Slice((frames[0] - 1) * width, frames.Length * width);
        }

        var rows = Scratch.Doubles(frames.Length * width);
        for (var i = 0; i < frames.Length && frames[i] <= lastRow; i++)
        {
            for (var k = 0; k < width; k++)
            {
                rows[(i * width) + k] = matrix[((frames[i] - 1) * width) + k];
            }
        }

        return rows;
    }
}
