using System.Numerics.Tensors;

namespace GridCV.Engine.Packing;

/// <summary>Single missing entries, as opposed to whole missing frames.</summary>
internal static class Holes
{
    /// <summary>Frames smaller than this along either side are never patched: they are cheap to fit exactly.</summary>
    private const int MinPatchedSide = 32;

    private const double MaxPatchedFraction = 0.02;

    public static bool In(ReadOnlySpan<double> values) => !values.IsEmpty && TensorPrimitives.IsNaNAny(values);

    public static double ObservedFraction(ReadOnlySpan<double> frame)
    {
        var holes = 0;
        foreach (var value in In(frame) ? frame : [])
        {
            holes += double.IsNaN(value) ? 1 : 0;
        }

        return 1 - ((double)holes / frame.Length);
    }

    /// <summary>
    /// Fills a camera's scattered dead pixels with the mean of their neighbours, so that the frame can be compressed.
    /// Refuses a small frame, one with many holes, and one with a hole that touches no observed pixel.
    /// </summary>
    public static bool TryPatch(ReadOnlySpan<double> frame, int columns, Span<double> patched)
    {
        if (Math.Min(columns, frame.Length / columns) < MinPatchedSide)
        {
            return false;
        }

        frame.CopyTo(patched);
        var allowed = (int)(MaxPatchedFraction * frame.Length);
        for (var i = 0; i < frame.Length; i++)
        {
            if (!double.IsNaN(frame[i]))
            {
                continue;
            }

            var sum = 0.0;
            var count = 0;
            var column = i % columns;
            foreach (var j in (ReadOnlySpan<int>)
                [i - columns, i + columns, column > 0 ? i - 1 : i, column < columns - 1 ? i + 1 : i])
            {
                if (j >= 0 && j < frame.Length && !double.IsNaN(frame[j]))
                {
                    sum += frame[j];
                    count++;
                }
            }

            if (count == 0 || --allowed < 0)
            {
                return false;
            }

            patched[i] = sum / count;
        }

        return true;
    }
}
